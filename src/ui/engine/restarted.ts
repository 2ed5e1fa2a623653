/** Ends a call to a worker that has been replaced. */
export class WorkerRestarted extends Error {
  constructor() {
    super('The computing thread was restarted.');
  }
}
