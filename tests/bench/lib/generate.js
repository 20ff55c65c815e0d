/** One While function of assignments, branches and loops, nested up to four deep, the same on every run. */
export function longFunction(statements, variables) {
  let state = 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  const variable = () => `v${below(variables)}`;
  const lines = Array.from({ length: variables }, (_, index) => `v${index} := input() % ${index + 2}`);
  let depth = 0;
  for (let count = variables; count < statements; count++) {
    const dice = below(100);
    if (dice < 12 && depth < 4) {
      lines.push(`${dice < 4 ? "while" : "if"} (${variable()} < ${variable()}) {`);
      depth++;
      continue;
    }
    lines.push(`${variable()} := ${variable()} + ${below(2) ? variable() : below(9)}`);
    if (depth > 0 && below(100) < 25) {
      lines.push("}");
      depth--;
    }
  }
  return lines.join("\n") + "}".repeat(depth);
}
