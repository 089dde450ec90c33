// Calls to the service. Paths are relative, so the page also works behind a proxy's prefix.

import { askForKey, currentKey } from "./key.js";

const POLL_MILLISECONDS = 500;
const RETRY_MILLISECONDS = 2000;

/** A refusal, or with status 0 no answer at all. `faults` always holds at least one reason. */
export class ApiError extends Error {
  constructor(status, problem) {
    super(problem.detail ?? `The service answered with status ${status}.`);
    this.status = status;
    this.problem = problem;
    this.faults = problem.errors?.length ? problem.errors : [{ detail: this.message }];
  }

  get isPassing() {
    return [0, 502, 503, 504].includes(this.status);
  }
}

async function request(path, options) {
  const key = currentKey();
  const headers = { ...options.headers, ...(key && { Authorization: `Bearer ${key}` }) };
  const response = await fetch(path, { ...options, headers }).catch(() => {
    options.signal?.throwIfAborted();
    throw new ApiError(0, { detail: "The service is not answering. Try again." });
  });
  if (response.ok) return response;
  const hasNewKey = currentKey() && currentKey() !== key;
  if (response.status === 401 && (hasNewKey || (await askForKey()))) return request(path, options);
  throw new ApiError(response.status, await response.json().catch(() => ({})));
}

export function pause(milliseconds, signal) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds)).then(() =>
    signal.throwIfAborted(),
  );
}

/** Reading is safe to repeat, so it waits out a restart of the service. */
export async function get(path, signal) {
  const notice = document.getElementById("offline");
  try {
    for (;;) {
      try {
        return await (await request(path, { signal })).json();
      } catch (error) {
        if (!error.isPassing) throw error;
        notice.hidden = false;
        await pause(RETRY_MILLISECONDS, signal);
      }
    }
  } finally {
    notice.hidden = true;
  }
}

/** For work that the service does one at a time: being turned away is no sign of an outage. */
export async function getInTurn(path, signal) {
  for (;;) {
    try {
      return await (await request(path, { signal })).json();
    } catch (error) {
      if (!error.isPassing) throw error;
      await pause(RETRY_MILLISECONDS, signal);
    }
  }
}

export async function post(path, body, { signal, idempotencyKey } = {}) {
  const isForm = body instanceof FormData;
  const headers = {
    ...(!isForm && { "Content-Type": "application/json" }),
    ...(idempotencyKey && { "Idempotency-Key": idempotencyKey }),
  };
  const options = { method: "POST", body: isForm ? body : JSON.stringify(body), headers, signal };
  return (await request(path, options)).json();
}

/** A document with its `ETag`, for a `put` that must not undo someone else's. */
async function versionOf(response) {
  // A proxy that compresses the reply marks the tag as weak, which If-Match never accepts.
  return { body: await response.json(), etag: response.headers.get("ETag").replace(/^W\//, "") };
}

export async function put(path, body, conditions) {
  const headers = { "Content-Type": "application/json", ...conditions };
  return versionOf(await request(path, { method: "PUT", body: JSON.stringify(body), headers }));
}

export const remove = (path) => request(path, { method: "DELETE" });

export const getVersion = async (path, signal) => versionOf(await request(path, { signal }));

export const getBlob = async (path, signal) => (await request(path, { signal })).blob();

export const hasEnded = ({ state }) => state !== "queued" && state !== "running";

/** Polls a job or a study until it ends, and returns it. `onUpdate` sees it until then. */
export async function follow(path, onUpdate, signal) {
  for (;;) {
    const item = await get(path, signal);
    if (hasEnded(item)) return item;
    onUpdate(item);
    await pause(POLL_MILLISECONDS, signal);
  }
}

// crypto.randomUUID is missing on plain HTTP, which an offline control room may well use.
export const newIdempotencyKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");

export function queryOf(values) {
  const given = Object.entries(values).filter(([, value]) => value != null && value !== "");
  return given.length ? `?${new URLSearchParams(given)}` : "";
}
