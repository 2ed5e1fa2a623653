export const MATERIAL_OUTPUT = 'material-output';
