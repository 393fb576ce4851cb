export { resolveColor } from './catalog.js';
export { estimateColor } from './estimate.js';
export { type ColorTransform, colorRanges, forwardColor, inverseColor } from './gst.js';
