// Finds conditions that are always false in JavaScript functions that compute on integers: node linter.js FILE...
// It takes parameters to be integers and numbers to stay exact, and passes over functions that do anything else.
import { readFileSync } from "node:fs";
import { parse } from "acorn";
import { check, ProgramBuilder } from "kildall";

class Unsupported extends Error {}

const placeOf = (node) => ({ line: node.loc.start.line, column: node.loc.start.column + 1 });
const comparisons = { "<": "<", "<=": "<=", ">": ">", ">=": ">=", "===": "==", "!==": "!=", "==": "==", "!=": "!=" };

/** Translates one function into Kildall's program format. */
class Translator {
  scopes = [new Map()];
  loops = [];
  tests = [];
  variableCount = 0;

  constructor(declaration) {
    this.program = new ProgramBuilder();
    this.code = this.program.function("main");
    for (const parameter of declaration.params) this.code.add({ input: this.declare(parameter) }, placeOf(parameter));
    this.statement(declaration.body);
  }

  declare(node) {
    if (node.type !== "Identifier") throw new Unsupported();
    const name = this.code.variable(`${node.name}#${++this.variableCount}`);
    this.scopes.at(-1).set(node.name, name);
    return name;
  }

  variable(node) {
    const scope = this.scopes.findLast((names) => names.has(node.name));
    if (node.type !== "Identifier" || !scope) throw new Unsupported();
    return scope.get(node.name);
  }

  integer(node) {
    const { type, operator, left, right, argument, value } = node;
    if (type === "Literal" && Number.isSafeInteger(value)) return value;
    if (type === "UnaryExpression" && operator === "-") return ["-", this.integer(argument)];
    if (type === "BinaryExpression") return this.arithmetic(operator, left, right);
    return this.variable(node);
  }

  arithmetic(operator, left, right) {
    // Division gives fractions, and a remainder by zero gives NaN.
    if (!["+", "-", "*"].includes(operator) && !(operator === "%" && right.value > 0)) throw new Unsupported();
    return [operator, this.integer(left), this.integer(right)];
  }

  condition(node) {
    const { type, operator, left, right, argument, value } = node;
    if (type === "Literal" && typeof value === "boolean") return Number(value);
    if (type === "UnaryExpression" && operator === "!") return ["!", this.condition(argument)];
    if (type === "LogicalExpression" && operator !== "??")
      return [operator, this.condition(left), this.condition(right)];
    if (type === "BinaryExpression" && comparisons[operator])
      return [comparisons[operator], this.integer(left), this.integer(right)];
    return this.integer(node);
  }

  effect(node) {
    const { type, operator, left, right, argument } = node;
    const assign = (target, value) => this.code.add({ assign: this.variable(target), value }, placeOf(node));
    if (type === "UpdateExpression") assign(argument, [operator[0], this.variable(argument), 1]);
    else if (type !== "AssignmentExpression") throw new Unsupported();
    else assign(left, operator === "=" ? this.integer(right) : this.arithmetic(operator.slice(0, -1), left, right));
  }

  /** A side road to an assertion that fails: Kildall calls it unreachable only if no run gets here. */
  probe(node) {
    this.code.edge(this.code.here, this.code.point(), { assert: 0 }, placeOf(node));
  }

  /** Probes the way to a test, and returns what builds the code that runs when it holds. */
  guarded(node, build) {
    this.tests.push(node);
    this.probe(node);
    return (loop) => {
      if (node.test) this.probe(node.test);
      build(loop);
    };
  }

  loop(node) {
    const body = this.guarded(node, ({ end }) => {
      const next = this.code.point();
      this.loops.push({ BreakStatement: end, ContinueStatement: next });
      this.statement(node.body);
      this.loops.pop();
      this.code.goto(next);
      this.code.here = next;
      if (node.update) this.effect(node.update);
    });
    this.code.while(node.test ? this.condition(node.test) : 1, body, placeOf(node));
  }

  scoped(build) {
    this.scopes.push(new Map());
    build();
    this.scopes.pop();
  }

  statement(node) {
    switch (node.type) {
      case "BlockStatement":
        return this.scoped(() => node.body.forEach((child) => this.statement(child)));
      case "VariableDeclaration":
        for (const { id, init } of node.declarations) {
          if (node.kind === "var" || !init) throw new Unsupported();
          const value = this.integer(init);
          this.code.add({ assign: this.declare(id), value }, placeOf(id));
        }
        return;
      case "ExpressionStatement":
        return this.effect(node.expression);
      case "IfStatement": {
        const then = this.guarded(node, () => this.statement(node.consequent));
        return this.code.if(
          this.condition(node.test),
          then,
          () => node.alternate && this.statement(node.alternate),
          placeOf(node),
        );
      }
      case "WhileStatement":
      case "ForStatement":
        return this.scoped(() => {
          if (node.init?.type === "VariableDeclaration") this.statement(node.init);
          else if (node.init) this.effect(node.init);
          this.loop(node);
        });
      case "BreakStatement":
      case "ContinueStatement":
        return this.code.goto(this.loops.at(-1)[node.type]);
      case "ReturnStatement":
      case "ThrowStatement":
        return this.code.goto(this.code.exit);
      default:
        throw new Unsupported();
    }
  }
}

/** The tests that are reached and never hold. */
async function alwaysFalse(declaration) {
  const { program, tests } = new Translator(declaration);
  const { checks } = await check(program.build(), { domain: "reduced(polyhedra, congruence)", checks: ["assert"] });
  const dead = new Set(
    checks.filter(({ status }) => status === "unreachable").map(({ line, column }) => `${line}:${column}`),
  );
  const isDead = (node) => dead.has(Object.values(placeOf(node)).join(":"));
  return tests.filter((node) => node.test && !isDead(node) && isDead(node.test)).map((node) => node.test);
}

for (const file of process.argv.slice(2)) {
  const source = readFileSync(file, "utf8");
  const { body } = parse(source, { ecmaVersion: "latest", sourceType: "module", locations: true });
  for (const declaration of body.map((node) => node.declaration ?? node)) {
    if (declaration.type !== "FunctionDeclaration") continue;
    try {
      for (const test of await alwaysFalse(declaration)) {
        const { line, column } = placeOf(test);
        console.log(`${file}:${line}:${column}: '${source.slice(test.start, test.end)}' is always false`);
        process.exitCode = 1;
      }
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
    }
  }
}
