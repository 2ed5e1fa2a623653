// Gives the driver one function, which runs a job in a worker of its own.
window.runJob = (job) =>
  new Promise((resolve, reject) => {
    const worker = new Worker(new URL('./browser.js', import.meta.url), { type: 'module' });
    worker.onmessage = ({ data }) => (data.error ? reject(new Error(data.error)) : resolve(data));
    worker.onerror = ({ message }) => reject(new Error(message));
    worker.postMessage(job);
  });
