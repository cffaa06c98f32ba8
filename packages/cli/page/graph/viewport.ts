import type { Point, Rectangle } from './layout.js';

/** Room for the tools and the legend, which float over the graph. */
const MARGIN = { x: 24, y: 46 };
const SCALES = { least: 0.05, readable: 0.75, fitted: 1.15, most: 3 };

/** A pointer that moves less than this, in pixels, is clicking. */
const DRAG_DISTANCE = 4;

/** Pans and zooms a scene within its frame. */
export class Viewport {
  readonly #frame: SVGSVGElement;
  readonly #scene: SVGElement;
  #origin: Point = { x: 0, y: 0 };
  #scale = 1;

  constructor(frame: SVGSVGElement, scene: SVGElement) {
    this.#frame = frame;
    this.#scene = scene;
    frame.addEventListener('wheel', (event) => this.#onWheel(event), { passive: false });
    frame.addEventListener('pointerdown', (event) => this.#onPress(event));
  }

  fit(bounds: Rectangle): void {
    const { width, height } = this.#frame.getBoundingClientRect();
    const across = (width - 2 * MARGIN.x) / bounds.width;
    const down = (height - 2 * MARGIN.y) / bounds.height;
    this.#centreOn(bounds, Math.max(SCALES.least, Math.min(across, down, SCALES.fitted)));
  }

  /** Moves only if the box is out of sight, or too small to read. */
  reveal(box: Rectangle): void {
    const { width, height } = this.#frame.getBoundingClientRect();
    const x = this.#origin.x + box.x * this.#scale;
    const y = this.#origin.y + box.y * this.#scale;
    const [right, bottom] = [x + box.width * this.#scale, y + box.height * this.#scale];
    const isInSight = x >= 0 && y >= 0 && right <= width && bottom <= height;
    if (isInSight && this.#scale >= 0.8 * SCALES.readable) return;
    this.#centreOn(box, Math.max(this.#scale, SCALES.readable));
  }

  /** The anchor stays where it is. It is the middle of the frame, unless given. */
  zoom(factor: number, anchor: Point = this.#middle): void {
    const scale = Math.min(SCALES.most, Math.max(SCALES.least, this.#scale * factor));
    const ratio = scale / this.#scale;
    const { x, y } = this.#origin;
    this.#place(anchor.x - (anchor.x - x) * ratio, anchor.y - (anchor.y - y) * ratio, scale);
  }

  get #middle(): Point {
    const { width, height } = this.#frame.getBoundingClientRect();
    return { x: width / 2, y: height / 2 };
  }

  #centreOn({ x, y, width, height }: Rectangle, scale: number): void {
    const middle = this.#middle;
    this.#place(middle.x - (x + width / 2) * scale, middle.y - (y + height / 2) * scale, scale);
  }

  #place(x: number, y: number, scale: number): void {
    this.#origin = { x, y };
    this.#scale = scale;
    this.#scene.setAttribute('transform', `translate(${x} ${y}) scale(${scale})`);
  }

  #onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { left, top } = this.#frame.getBoundingClientRect();
    // A pinch arrives as a wheel event with the control key, and in smaller amounts.
    const factor = Math.exp(-event.deltaY * (event.ctrlKey ? 0.01 : 0.002));
    this.zoom(factor, { x: event.clientX - left, y: event.clientY - top });
  }

  #onPress(press: PointerEvent): void {
    if (press.button !== 0 || !press.isPrimary) return;
    const { x, y } = this.#origin;
    const drag = new AbortController();
    const follow = ({ clientX, clientY }: PointerEvent): void => {
      const [dx, dy] = [clientX - press.clientX, clientY - press.clientY];
      // Once captured, the pointer's click goes to the frame and selects no bean.
      if (Math.hypot(dx, dy) >= DRAG_DISTANCE) this.#frame.setPointerCapture(press.pointerId);
      if (this.#frame.hasPointerCapture(press.pointerId)) this.#place(x + dx, y + dy, this.#scale);
    };
    addEventListener('pointermove', follow, { signal: drag.signal });
    for (const end of ['pointerup', 'pointercancel']) {
      addEventListener(end, () => drag.abort(), { signal: drag.signal });
    }
  }
}
