export function newLoss(): Promise<void> {
  return Promise.reject(new Error('Not built yet.'));
}
