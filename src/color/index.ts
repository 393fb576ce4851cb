export { NO_COLOR, resolveColor } from './catalog.js';
export { estimateColor } from './estimate.js';
export { type ColorTransform, colorMagnitude, forwardColor, inverseColor } from './transform.js';
