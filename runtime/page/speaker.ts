/** Square waves are loud. */
const VOLUME = 0.05;

/** The PC's speaker. A browser keeps it silent until the user has pressed or clicked something. */
export class Speaker {
  private context: AudioContext | undefined;
  private voice: OscillatorNode | undefined;
  private freeAt = 0;

  /** Plays a tone after those that are still sounding. A tone of `Infinity` seconds lasts until the next. */
  play(frequency: number, seconds: number): void {
    if (navigator.userActivation?.hasBeenActive === false) return;
    const context = (this.context ??= new AudioContext());
    const start = Math.max(this.freeAt, context.currentTime);
    if (!this.voice) {
      this.voice = new OscillatorNode(context, { type: 'square', frequency: 0 });
      this.voice.connect(new GainNode(context, { gain: VOLUME })).connect(context.destination);
      this.voice.start();
    }
    this.voice.frequency.setValueAtTime(Math.min(frequency, context.sampleRate / 2), start);
    this.freeAt = start + (Number.isFinite(seconds) ? seconds : 0);
    if (Number.isFinite(seconds)) this.voice.frequency.setValueAtTime(0, this.freeAt);
  }

  /** Ends the sound once every tone of a finite length has been played. */
  finish(): void {
    this.voice?.stop(this.freeAt);
  }

  silence(): void {
    this.voice?.disconnect();
    this.voice?.stop();
    [this.voice, this.freeAt] = [undefined, 0];
  }
}
