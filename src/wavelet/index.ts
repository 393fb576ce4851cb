export type { Bank, Extension, Lifting, LiftingStep, SeparableBank } from './bank.js';
export { type BankJson, bankToJson, parseBank, type StepJson } from './bank-json.js';
export { ADAPTIVE_BANK } from './bank-table.js';
export { type BankListing, findBankListing, listBanks, resolveBank } from './catalog.js';
export { checkBankRange, lowBandGain } from './growth.js';
export { analyzeLevel, getLowBand, lowBand, setLowBand, synthesizeLevel } from './level.js';
