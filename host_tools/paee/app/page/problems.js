// Everything that can go wrong, with what the wearer can do about it.

const WAKE = "Hold the unit's main key for 2 seconds";

const PROBLEMS = {
  noWebBluetooth: [
    "This browser has no Bluetooth",
    "To sync, open this page in Chrome or Edge on Android, Windows or a Mac. No browser on an iPhone or iPad can reach the unit. You can still open a backup here.",
  ],
  notSecure: ["This page is not on HTTPS", "A browser allows Bluetooth only on a secure page. Open the address that starts with https://."],
  bluetoothOff: ["Bluetooth is off", "Switch Bluetooth on in the phone's settings, and try again."],
  notAllowed: ["Bluetooth is not allowed", "In the phone's settings, allow the browser to find nearby devices. Then try again."],
  cancelled: ["No unit was chosen", `${WAKE}, try again, and pick it from the list. Its name starts with "paee".`],
  asleep: ["The unit is asleep or too far away", `Its radio is off to save the battery. ${WAKE}, keep it near the phone, and try again.`],
  wrongPasskey: ["The passkey was not accepted", "Try again, and type the six new digits that the unit then shows. If the phone did not ask for them, first forget the unit in its Bluetooth settings."],
  notPaired: [
    "The unit does not know this phone",
    `${WAKE}, and try again. If the unit was reset, first forget it in the phone's Bluetooth settings.`,
  ],
  linkLost: ["The connection was lost", "Nothing is lost. Keep the unit near the phone and try again: it goes on from where it stopped."],
  newerUnit: ["The unit is newer than this app", "Connect to the internet, then close the app and open it again to update it."],
  wrongDate: ["The phone's date is wrong", "Set the date and time in the phone's settings, and try again."],
  otherUnit: ["That is another unit", "Nothing was changed. Try again and pick the unit that is shown here, or add the other one in Settings."],
  refused: ["The unit refused", "Nothing was changed on it."],
  noDownload: ["The update could not be downloaded", "The unit is unchanged. Connect to the internet, and try again."],
  updateRefused: ["The update was not installed", "The unit is unchanged, and goes on measuring."],
  rolledBack: ["The update did not work on this unit", "The unit has gone back to what it had, and kept your history. Tell its maker."],
  busy: ["The app is busy", "Wait until it has finished, and try again."],
  otherTab: ["The app is busy in another tab", "Wait until that tab has finished with the unit, or close it. Then try again."],
  storageFull: [
    "The phone's storage is full",
    "Free some space on the phone, and try again. What could not be stored is still on the unit, or in your backup.",
  ],
  noStorage: ["The browser does not let the app store data", "Leave private browsing, or allow this site to store data. Then open the app again."],
  newerData: ["Your data is from a newer app", "It was left as it is. Connect to the internet, then close the app and open it again to update it."],
  notBackup: ["That file is not a paee backup", "Nothing was changed. Pick a whole file that Back up made: its name starts with paee-backup."],
  emptyStretch: ["Nothing was measured between those times", "Nothing was changed. Check that From is before To, within the same day."],
  offline: ["The app is not fully installed", "Connect to the internet and open it once more. After that it works offline."],
  oldBrowser: ["This browser is too old", "Update it. The app needs Chrome 137, Safari 18.4 or Firefox 131."],
  unexpected: ["Something went wrong", "Your data is unchanged. Close the app and open it again."],
};

const FINAL = ["noWebBluetooth", "notSecure", "newerUnit", "newerData", "notBackup", "oldBrowser", "refused", "rolledBack"];

export class Problem extends Error {
  /**
   * @param {keyof typeof PROBLEMS} kind
   * @param {string} [detail]
   */
  constructor(kind, detail = "") {
    const [title, advice] = PROBLEMS[kind];
    super(detail ? `${advice} (${detail})` : advice);
    this.kind = kind;
    this.title = title;
    this.canRetry = !FINAL.includes(kind);
  }
}

/** @param {unknown} error */
export function asProblem(error) {
  if (error instanceof Problem) return error;
  if (error instanceof DOMException && error.name === "QuotaExceededError") return new Problem("storageFull");
  console.error(error);
  return new Problem("unexpected", String(error));
}
