// The firmware's constants, which paee.app.site writes into constants.json.

/**
 * @type {{
 *   version: string, modulesHash: string, epochUnixDays: number, automatic: number,
 *   messages: Record<string, any>, faults: Record<string, number>, profile: Record<string, any>,
 *   shippedSets: Record<string, string>, status: Record<string, any>, release: Record<string, any>,
 *   settings: Record<string, [initial: number, lowest: number, highest: number]>,
 * }}
 */
export const CONSTANTS = await (await fetch("constants.json")).json();

/** The time from which a unit counts its seconds and its days, as a Unix time. */
export const EPOCH_MS = CONSTANTS.epochUnixDays * 86_400_000;
