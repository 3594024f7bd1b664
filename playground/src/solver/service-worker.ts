// Adds the headers for cross-origin isolation, which a plain static host does not send. It caches nothing.

/** TypeScript's types for a service worker cannot be loaded together with those for a page. */
interface FetchEvent extends Event {
  request: Request;
  respondWith(response: Promise<Response>): void;
}

async function isolated(request: Request): Promise<Response> {
  const response = await fetch(request);
  // A redirect is opaque, and cannot be rebuilt.
  if (response.status === 0) return response;
  const headers = new Headers(response.headers);
  headers.set("Cross-Origin-Opener-Policy", "same-origin");
  headers.set("Cross-Origin-Embedder-Policy", "require-corp");
  return new Response(response.body, { status: response.status, statusText: response.statusText, headers });
}

addEventListener("fetch", (event) => {
  const fetching = event as FetchEvent;
  fetching.respondWith(isolated(fetching.request));
});

export {};
