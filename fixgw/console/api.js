// The control API.

const ROOT = "/api/v1/";
const TOKEN = "fixgw-token";
const PATIENCE_MS = 30_000;

/** The status is 0 if the venue did not answer. */
export class ApiError extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export const token = {
  get: () => sessionStorage.getItem(TOKEN),
  set: (value) => sessionStorage.setItem(TOKEN, value),
};

/** `read` takes what is wanted from a good response. */
export async function request(path, options = {}, read = (response) => response.json()) {
  const headers = token.get() ? { Authorization: `Bearer ${token.get()}` } : {};
  const signal = options.signal ?? AbortSignal.timeout(PATIENCE_MS);
  try {
    const response = await fetch(path.startsWith("/") ? path : ROOT + path, {
      ...options,
      headers,
      signal,
      cache: "no-store",
    });
    if (response.ok) return await read(response);
    throw new ApiError(response.status, (await response.json()).error);
  } catch (error) {
    throw error instanceof ApiError ? error : new ApiError(0, "The venue did not answer.");
  }
}

export function get(path, query = {}) {
  const search = new URLSearchParams(given(query)).toString();
  return request(search ? `${path}?${search}` : path);
}

/** Null if there is no such thing, as after a reset. */
export async function found(answer) {
  try {
    return await answer;
  } catch (error) {
    if (error.status === 404 || error.status === 422) return null;
    throw error;
  }
}

export const post = (path, body = {}) => request(path, { method: "POST", body: JSON.stringify(body) });

export const act = (name, args = {}) => post(`actions/${name}`, given(args));

export const given = (values) =>
  Object.fromEntries(Object.entries(values).filter(([, each]) => each != null && each !== ""));

let schemas = null;

/** Each action's JSON schema, by name. */
export async function actionSchemas() {
  schemas ??= Object.fromEntries(
    Object.entries((await request("/openapi.json")).paths)
      .filter(([path]) => path.startsWith(`${ROOT}actions/`))
      .map(([, { post: route }]) => [route.operationId, route.requestBody.content["application/json"].schema]),
  );
  return schemas;
}
