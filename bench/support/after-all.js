// Takes the place of vitest where the benchmark borrows the tests' servers.
const hooks = [];

export function afterAll(hook) {
  hooks.push(hook);
}

export async function cleanUp() {
  for (const hook of hooks.toReversed()) await hook();
}
