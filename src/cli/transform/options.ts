// The forms of a bank that `transform` and `stats` offer and no file can use.
import { Option } from 'commander';

export const realOption = (): Option => new Option('--real', 'run the bank without rounding');

export const undecimatedOption = (): Option =>
  new Option('--undecimated', 'keep every shift, so that each band is as large as the image');
