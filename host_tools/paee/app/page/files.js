// Files to and from the wearer. They never pass through a server.

import { html } from "./format.js";

/**
 * Offer a file to another app. Where the browser cannot share its type, download it.
 * @param {File} file
 */
export async function share(file) {
  if (navigator.canShare?.({ files: [file] })) {
    try {
      return await navigator.share({ files: [file] });
    } catch (error) {
      // Chrome finds only now that it does not share this type, or that the tap was too long ago.
      if (!(error instanceof DOMException && error.name === "NotAllowedError")) throw error;
    }
  }
  download(file);
}

/** @param {File} file */
export function download(file) {
  const href = URL.createObjectURL(file);
  html("a", { href, download: file.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @returns {Promise<File | undefined>} */
export function pickFile() {
  const input = html("input", { type: "file", accept: ".json,application/json" });
  input.click();
  return new Promise((resolve) => (input.onchange = input.oncancel = () => resolve(input.files?.[0])));
}
