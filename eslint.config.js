import js from "@eslint/js";
import globals from "globals";

const MARKUP_SINKS = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe"];
const IN_TEMPLATE = 'TaggedTemplateExpression[tag.name="html"] > TemplateLiteral';

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      complexity: ["error", 12],
      eqeqeq: "error",
      "no-console": "error",
      "no-restricted-properties": [
        "error",
        ...MARKUP_SINKS.map((property) => ({
          property,
          message: "What users typed must stay text.",
        })),
      ],
      "no-restricted-syntax": [
        "error",
        {
          selector: `${IN_TEMPLATE} > LogicalExpression[operator="&&"]`,
          message: 'Lit shows false as "false". Write `test ? content : nothing`.',
        },
        {
          selector: `${IN_TEMPLATE} > TemplateElement[value.raw=/\\.(inner|outer)HTML=/]`,
          message: "What users typed must stay text.",
        },
      ],
      "no-shadow": "error",
      "prefer-const": "error",
    },
  },
];
