// What is open and how it is seen. main.ts ties the controls to it.
import type { PageInfo } from '../page.js';
import { Camera, type Point } from './camera.js';
import { contextOf, element } from './dom.js';
import { draw } from './draw.js';
import { showFacts, showLosses, showMetadata } from './facts.js';
import { IwtFile } from './file.js';
import { Look } from './look.js';
import { orientationOf } from './orientation.js';
import { Picture, type Progress } from './picture.js';
import { describePoint } from './probe.js';
import { savePng } from './save.js';
import { messageOf } from './words.js';

/** The view must rest so long before it is decoded. */
const REST_MS = 80;
const STATUS: Record<Progress, string> = { loading: 'Decoding…', coarse: 'Sharpening…', sharp: '' };
const DAMAGED = 'This file is damaged. What survives of it is shown.';

const stage = element<HTMLCanvasElement>('stage');
const pageSlider = element<HTMLInputElement>('page');

function notify(text: string): void {
  element('notice').textContent = text;
  element('notice').hidden = text === '';
}

element('notice').onclick = () => notify('');

export class Viewer {
  readonly camera = new Camera();
  readonly look = new Look(() => this.redraw());
  /** The page that was asked for last, counted from 0. */
  page = 0;
  private file?: IwtFile;
  private picture?: Picture;
  /** The page of this file that was last on the stage. */
  private shown?: PageInfo;
  private survey?: Promise<void>;
  /** How far the picture had come when its contrast was last measured. */
  private measured?: Progress;
  /** The page before stays up until this one covers it. */
  private keepsLastFrame = false;
  /** Where values are read: on the stage, or in its middle for the keyboard. */
  private pointer?: Point | 'middle';
  private isSaving = false;
  /** These count the requests for a file and for a page, since only the last one holds. */
  private openings = 0;
  private turns = 0;
  private frame = 0;
  private rest?: ReturnType<typeof setTimeout>;

  /** A file that cannot be opened leaves the one before on show. */
  async open(name: string, content: Blob | Uint8Array): Promise<void> {
    const opening = ++this.openings;
    try {
      const file = await IwtFile.open(name, content, () => this.showDamage());
      if (opening !== this.openings) return;
      this.file?.close();
      this.file = file;
      document.title = name;
      element('name').textContent = name;
      element('pages').hidden = file.pageCount === 1;
      pageSlider.max = String(file.pageCount - 1);
      notify('');
      this.showDamage();
      this.picture?.close();
      this.picture = undefined;
      this.shown = undefined;
      this.survey = undefined;
      await this.turnTo(0);
    } catch (error) {
      notify(`${name}: ${messageOf(error)}`);
    }
  }

  async turnTo(index: number): Promise<void> {
    const { file } = this;
    if (!file) return;
    const turn = ++this.turns;
    this.page = Math.max(0, Math.min(index, file.pageCount - 1));
    pageSlider.valueAsNumber = this.page;
    element('page-number').textContent = `Page ${this.page} (0–${file.pageCount - 1})`;
    document.body.dataset.state = 'loading';
    if (!this.picture?.holds(this.page)) {
      this.picture?.close();
      this.picture = undefined;
      const onError = (error: unknown): void => notify(`${file.name}: ${messageOf(error)}`);
      const batch = await file.batchOf(this.page).catch(onError);
      if (turn !== this.turns) return;
      if (batch) this.picture = new Picture(file, batch, { onPiece: () => this.onPiece(), onError });
    }
    if (this.picture) this.showPage(file, this.picture);
    else contextOf(stage).reset();
  }

  private showPage(file: IwtFile, picture: Picture): void {
    const { info, first, metadata } = picture.batch;
    const isNewFile = !this.shown;
    this.keepsLastFrame = this.shown?.width === info.width && this.shown.height === info.height;
    this.shown = info;
    this.look.setPage(info, isNewFile);
    this.camera.setPage(info, orientationOf(metadata[this.page - first]));
    if (isNewFile) this.camera.fit();
    showFacts(file, picture.batch, this.page);
    showMetadata(metadata[this.page - first]);
    this.resize();
    picture.load();
    this.measured = undefined;
    if (picture.progress !== 'loading') this.onPiece();
  }

  /** To be called when the stage may have changed its size. */
  resize(): void {
    const [width, height] = [stage.clientWidth, stage.clientHeight].map((edge) =>
      Math.round(edge * devicePixelRatio),
    );
    const isChanged = width !== stage.width || height !== stage.height;
    if (isChanged) Object.assign(stage, { width, height });
    this.camera.setStage({ width, height });
    this.moved(this.pointer);
    // A new size has cleared the stage.
    if (isChanged) this.render();
  }

  /** To be called when the camera or the pointer may have moved. */
  moved(pointer?: Point | 'middle'): void {
    this.pointer = pointer;
    this.picture?.lookAt(this.camera.view, this.camera.scale);
    clearTimeout(this.rest);
    this.rest = setTimeout(() => this.picture?.load(), REST_MS);
    this.redraw();
  }

  /** Takes the histogram from what is in view. */
  measure(): void {
    this.look.measure(this.picture?.piecesInView(this.page).map(({ pixels }) => pixels) ?? []);
  }

  async save(): Promise<void> {
    if (!this.file || !this.picture || this.isSaving) return;
    this.isSaving = true;
    this.redraw();
    const remark = await savePng(this.file, this.picture.batch, this.page, this.look.options).catch(
      messageOf,
    );
    if (remark) notify(remark);
    this.isSaving = false;
    this.redraw();
  }

  /** The contrast follows the picture until that is first sharp, and then holds still. */
  private onPiece(): void {
    const progress = this.picture?.progress;
    if (this.measured !== 'sharp' && this.measured !== progress) {
      this.measured = progress;
      this.measure();
    }
    if (progress !== 'loading') this.survey ??= this.surveyFile();
    this.redraw();
  }

  private async surveyFile(): Promise<void> {
    await this.file?.survey().catch((error) => notify(messageOf(error)));
    if (this.file && this.picture) showFacts(this.file, this.picture.batch, this.page);
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => this.render());
  }

  private render(): void {
    cancelAnimationFrame(this.frame);
    this.frame = 0;
    const { picture, camera, pointer, look } = this;
    if (!picture) return;
    const [{ progress }, pieces] = [picture, picture.piecesInView(this.page)];
    this.keepsLastFrame &&= progress === 'loading';
    if (!this.keepsLastFrame) draw(stage, camera, picture.batch.info, pieces, look.options);
    const point =
      pointer && camera.matrix.inverse().transformPoint(pointer === 'middle' ? camera.middle : pointer);
    element('value').textContent = point ? describePoint(pieces, point, look.options.bands) : '';
    element('crosshair').hidden = pointer !== 'middle';
    element('zoom').textContent = `${Number((100 * camera.scale).toPrecision(camera.scale < 1 ? 2 : 3))}%`;
    element('status').textContent = this.isSaving ? 'Saving…' : STATUS[progress];
    document.body.dataset.state = progress;
  }

  private showDamage(): void {
    const losses = this.file?.losses ?? new Set();
    showLosses(losses);
    if (losses.size > 0) notify(DAMAGED);
  }
}
