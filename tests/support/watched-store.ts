import type { ObjectStore } from "../../src/lake/store/object-store.ts";

const REQUESTS = ["get", "put", "create", "upload", "localFile", "list", "folders", "holds", "delete"];

export interface Request {
  method: string;
  key: string;
}

/** Where a request fails: before it reaches the store, or after the store has carried it out. */
export type Fault = "before" | "after" | undefined;

/** A real store that records its requests, and fails those that `faultFor` picks. */
export function watchedStore(
  store: ObjectStore,
  faultFor: (request: Request, index: number) => Fault = () => undefined,
) {
  const requests: Request[] = [];
  const watched = new Proxy(store, {
    get(target, name: string) {
      const member = Reflect.get(target, name);
      if (typeof member !== "function") return member;
      if (!REQUESTS.includes(name)) return member.bind(target);
      return (key: string, ...rest: unknown[]) => {
        const request = { method: name, key };
        const fault = faultFor(request, requests.push(request) - 1);
        const send = () => member.call(target, key, ...rest);
        const fail = () => Promise.reject(new Error(`injected failure at ${name} ${key}`));
        if (!fault) return send();
        if (name === "list") return { [Symbol.asyncIterator]: () => ({ next: fail }) };
        return fault === "before" ? fail() : send().then(fail);
      };
    },
  });
  return { store: watched, requests };
}
