/** @import {Sentence} from "./en.js" */

const en = {
  none: "No plans or devices yet",
  noneAdvice: "Add them on the integration's page.",
  plans: "Plans",
  devices: "Devices, this period",
  on: { run: "Running", pause: "Paused" },
  nothing: "Nothing is planned.",
  run_now: ["Run now", "Stop running"],
  skip: ["Skip", "Do not skip"],
  failed: "That did not work. Try again.",
  explanation:
    "A device's cost is its share of the bill, without fixed charges. Its extra cost is how much lower the bill would be without it.",
  weekAdvice:
    "A forecast from past prices, which knows nothing of the weather. The real market price falls in its range about eight times in ten.",
  /** @type {Sentence} */
  cost: (amount) => `About ${amount}.`,
  /** @type {Sentence} */
  saving: (amount) => `That is ${amount} less than starting as early as allowed.`,
  /** @type {Sentence} */
  today: (amount) => `Today ${amount}.`,
  /** @type {Sentence} */
  extra: (amount) => `Extra cost ${amount}.`,
  /** @type {Sentence} */
  lastRun: (time, kwh, amount) => `Last run, to ${time}: ${kwh} kWh, ${amount}.`,
  /** @type {Sentence} */
  cheapest: (hours, low, high) =>
    `Cheapest at ${hours}, with the market at ${low} to ${high} €/MWh.`,
};

/** @type {typeof en} */
const el = {
  none: "Δεν υπάρχουν ακόμη προγράμματα ή συσκευές",
  noneAdvice: "Προσθέστε τα στη σελίδα της ενσωμάτωσης.",
  plans: "Προγράμματα",
  devices: "Συσκευές, σε αυτή την περίοδο",
  on: { run: "Λειτουργεί", pause: "Σε παύση" },
  nothing: "Δεν έχει προγραμματιστεί κάτι.",
  run_now: ["Λειτουργία τώρα", "Διακοπή"],
  skip: ["Παράλειψη", "Να μην παραλειφθεί"],
  failed: "Δεν έγινε. Δοκιμάστε ξανά.",
  explanation:
    "Το κόστος μιας συσκευής είναι το μερίδιό της στον λογαριασμό, χωρίς τα πάγια. Το επιπλέον κόστος είναι πόσο μικρότερος θα ήταν ο λογαριασμός χωρίς αυτήν.",
  weekAdvice:
    "Πρόβλεψη από παλαιότερες τιμές, που δεν ξέρει τον καιρό. Η πραγματική τιμή αγοράς πέφτει στο εύρος της περίπου οκτώ στις δέκα φορές.",
  cost: (amount) => `Περίπου ${amount}.`,
  saving: (amount) =>
    `Είναι ${amount} λιγότερα από ό,τι αν άρχιζε το νωρίτερο που επιτρέπεται.`,
  today: (amount) => `Σήμερα ${amount}.`,
  extra: (amount) => `Επιπλέον κόστος ${amount}.`,
  lastRun: (time, kwh, amount) =>
    `Τελευταία λειτουργία, έως ${time}: ${kwh} kWh, ${amount}.`,
  cheapest: (hours, low, high) =>
    `Φθηνότερα ${hours}, με την αγορά από ${low} έως ${high} €/MWh.`,
};

/** @param {{language: string}} texts */
export const loadTexts = ({ language }) => (language === "el" ? el : en);
