// The panel's controls for bands and contrast.
import { colorChannels, type DisplayOptions, nominalRange } from '../codec/display.js';
import { channelCount, type Page, type PageInfo, sampleBits } from '../page.js';
import { contextOf, element } from './dom.js';
import { automaticRange, histogram, type Range, rangeOf, sampleValues } from './spread.js';
import { channelName, formatValue } from './words.js';

const BINS = 128;
const BAND_COUNTS: Record<string, number> = { natural: 0, one: 1, three: 3 };

const mode = element<HTMLSelectElement>('mode');
const bandLists = [...element('bands').querySelectorAll('select')];
const fields = ['low', 'high'].map((id) => element<HTMLInputElement>(id));
const sliders = ['low-slider', 'high-slider'].map((id) => element<HTMLInputElement>(id));

const kindOf = (info?: PageInfo): string =>
  JSON.stringify([info?.layout, info?.extraChannels, info?.maxValue, info?.float, info?.signed]);

export class Look {
  /** Replaced on every change, so that what was painted with the last can tell. */
  options: DisplayOptions = {};
  private info?: PageInfo;
  private parts: Page[] = [];
  private values: Float64Array = new Float64Array();
  /** A rule follows the page and the bands; a range stays. */
  private contrast: 'automatic' | 'full' | Range = 'full';
  /** The ends of the histogram and the sliders. */
  private axis: Range = [0, 1];

  constructor(private readonly onChange: () => void) {
    for (const list of [mode, ...bandLists]) list.onchange = () => this.measure(this.parts);
    for (const end of [0, 1]) {
      fields[end].onchange = () => this.moveEnd(end, fields[end].valueAsNumber);
      sliders[end].oninput = () => {
        const value = this.axis[0] + sliders[end].valueAsNumber * (this.axis[1] - this.axis[0]);
        this.moveEnd(end, this.info?.float ? value : Math.round(value));
      };
    }
  }

  /** The choices last from page to page while the samples are of one kind, unless `anew`. */
  setPage(info: PageInfo, anew: boolean): void {
    const isAlike = !anew && kindOf(info) === kindOf(this.info);
    this.info = info;
    if (isAlike) return;
    const channels = channelCount(info);
    for (const [place, list] of bandLists.entries()) {
      list.replaceChildren(
        ...Array.from(
          { length: channels },
          (_, band) => new Option(channelName(info, band).replace('Band ', '')),
        ),
      );
      list.selectedIndex = Math.min(place, channels - 1);
    }
    mode.value = info.layout === 'gray' && channels > 1 ? 'one' : 'natural';
    // Deep colour is mostly a finished picture; deep grey and bands are mostly measurements.
    const isPicture = sampleBits(info) <= 8 || (colorChannels(info).length > 1 && info.maxValue === 65535);
    this.contrast = isPicture && !info.signed && !info.extraChannels ? 'full' : 'automatic';
    element('band-choice').hidden = channels === 1 && !info.palette;
    this.measure([]);
  }

  /** Takes the histogram from these parts of the page. */
  measure(parts: Page[]): void {
    if (!this.info) return;
    this.parts = parts;
    this.values = sampleValues(parts, this.bands() ?? colorChannels(this.info));
    this.update(this.info);
  }

  setContrast(contrast: 'automatic' | 'full' | Range): void {
    this.contrast = contrast;
    if (this.info) this.update(this.info);
  }

  stepBand(step: number): void {
    const [list] = bandLists;
    if (mode.value === 'one') list.selectedIndex = (list.selectedIndex + step + list.length) % list.length;
    mode.value = 'one';
    this.measure(this.parts);
  }

  private bands(): number[] | undefined {
    const bands = bandLists.slice(0, BAND_COUNTS[mode.value]).map((list) => list.selectedIndex);
    return bands.length > 0 ? bands : undefined;
  }

  private moveEnd(end: number, value: number): void {
    const range: Range = [...(this.options.range ?? this.axis)];
    if (Number.isFinite(value)) range[end] = value;
    this.setContrast(range);
  }

  private update(info: PageInfo): void {
    const [bands, nominal, found] = [this.bands(), nominalRange(info), rangeOf(this.values)];
    const full = (info.float && found) || nominal;
    const rules = { full, automatic: automaticRange(this.values) ?? full };
    const range = typeof this.contrast === 'string' ? rules[this.contrast] : this.contrast;
    this.axis = (sampleBits(info) > 8 && found) || nominal;
    if (JSON.stringify({ bands, range }) !== JSON.stringify(this.options)) this.options = { bands, range };
    this.showControls(info, range, bands);
    this.drawHistogram(range, info.float ? BINS : Math.min(BINS, this.axis[1] - this.axis[0] + 1));
    this.onChange();
  }

  private showControls(info: PageInfo, range: Range, bands: number[] = []): void {
    const [low, high] = this.axis;
    for (const [end, value] of range.entries()) {
      fields[end].value = formatValue(value, info.float && 16);
      sliders[end].valueAsNumber = (value - low) / (high - low) || 0;
    }
    for (const [place, list] of bandLists.entries())
      (list.parentElement as HTMLElement).hidden = place >= bands.length;
    (bandLists[0].previousElementSibling as HTMLElement).textContent = bands.length === 1 ? 'Band' : 'Red';
    element('bands').hidden = bands.length === 0;
    element('contrast').hidden = info.palette !== undefined && bands.length === 0;
  }

  private drawHistogram(range: Range, bins: number): void {
    const canvas = element<HTMLCanvasElement>('histogram');
    const [context, counts, [low, high]] = [
      contextOf(canvas),
      histogram(this.values, this.axis, bins),
      this.axis,
    ];
    const [tallest, width] = [Math.max(...counts), canvas.width / bins];
    context.clearRect(0, 0, canvas.width, canvas.height);
    for (const [bin, count] of counts.entries()) {
      const value = low + ((bin + 0.5) / bins) * (high - low);
      const height = canvas.height * Math.sqrt(count / tallest);
      context.fillStyle = value >= Math.min(...range) && value <= Math.max(...range) ? '#b9b9bf' : '#55555a';
      context.fillRect(bin * width, canvas.height - height, width, height);
    }
  }
}
