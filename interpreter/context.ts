export interface Context {
  readonly line: number;
}
