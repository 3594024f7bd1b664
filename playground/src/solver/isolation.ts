// z3 has threads, and so needs shared memory, which only a cross-origin isolated page has.

const TRIED = `catawhile-isolation:${location.pathname}`;

/**
 * Says whether the page is isolated. If the host did not isolate it, this installs a service
 * worker that does, and reloads the page. It reloads only once, so a failure cannot cause a loop.
 */
export async function isolate(signal: AbortSignal): Promise<boolean> {
  try {
    if (crossOriginIsolated) {
      sessionStorage.removeItem(TRIED);
      return true;
    }
    if (sessionStorage.getItem(TRIED) || window.top !== window) return false;
    const registration = await navigator.serviceWorker.register("isolation.js");
    if (!(await activated(registration))) return false;
    signal.throwIfAborted();
    sessionStorage.setItem(TRIED, "yes");
  } catch {
    // Storage and service workers are missing on plain HTTP, and in some private windows.
    signal.throwIfAborted();
    return crossOriginIsolated;
  }
  location.reload();
  // The page is going. If the user prevents that, Stop still ends the wait.
  return new Promise((_, reject) => signal.addEventListener("abort", () => reject(signal.reason)));
}

async function activated(registration: ServiceWorkerRegistration): Promise<boolean> {
  const worker = registration.active ?? registration.waiting ?? registration.installing;
  while (worker && worker.state !== "activated" && worker.state !== "redundant") {
    await new Promise((resolve) => worker.addEventListener("statechange", resolve, { once: true }));
  }
  return worker?.state === "activated";
}
