export interface Program {
  version: 1;
}
