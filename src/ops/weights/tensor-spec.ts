export interface TensorSpec {
  name: string;
  shape: number[];
}

export function sizeOf({ shape }: TensorSpec): number {
  return shape.reduce((size, side) => size * side, 1);
}
