import type { DomainInfo } from "kildall";
import { useState } from "preact/hooks";
import {
  applyChoice,
  changeAt,
  fillerFor,
  parseDomain,
  partAt,
  printDomain,
  removeAt,
  type DomainTree,
  type Path,
} from "../model/domain-tree";
import { domains } from "../state/analysis";

interface NodeProps {
  node: DomainTree;
  path: Path;
  chosen: Path;
  onChoose: (path: Path) => void;
  onAddPart: (path: Path) => void;
}

function Node({ node, path, ...shared }: NodeProps) {
  const { chosen, onChoose, onAddPart } = shared;
  const takesMore = node.parts.length < (domains.value.find(({ name }) => name === node.name)?.maxParts ?? 0);
  return (
    <span class={node.parts.length > 0 ? "nest" : undefined}>
      <button class="chip" aria-pressed={path.join() === chosen.join()} onClick={() => onChoose(path)}>
        {node.name}
      </button>
      {node.parts.map((part, index) => (
        <Node key={index} node={part} path={[...path, index]} {...shared} />
      ))}
      {takesMore && (
        <button class="chip" aria-label={`Add a part to ${node.name}`} onClick={() => onAddPart(path)}>
          +
        </button>
      )}
    </span>
  );
}

const auto: DomainInfo = {
  name: "auto",
  expresses: "whatever it takes to settle each check",
  cost: "grows as needed",
  minParts: 0,
  maxParts: 0,
  takesWidth: false,
};

export function DomainBuilder({
  expression,
  onChange,
}: {
  expression: string;
  onChange: (expression: string) => void;
}) {
  const tree = parseDomain(expression) ?? fillerFor([]);
  const [wanted, choose] = useState<Path>([]);
  const [described, describe] = useState<DomainInfo | undefined>(undefined);
  const chosen = partAt(tree, wanted) ? wanted : [];

  const pick = (choice: DomainInfo) => {
    onChange(choice === auto ? auto.name : printDomain(changeAt(tree, chosen, (node) => applyChoice(node, choice))));
    if (choice.minParts > 1) choose([...chosen, 1]);
  };
  const addPart = (path: Path) => {
    const count = partAt(tree, path)?.parts.filter(({ name }) => !/^\d/.test(name)).length ?? 0;
    onChange(
      printDomain(
        changeAt(tree, path, (node) => ({ ...node, parts: node.parts.toSpliced(count, 0, fillerFor(node.parts)) })),
      ),
    );
    choose([...path, count]);
  };
  const remove = () => {
    onChange(printDomain(removeAt(tree, chosen)));
    choose([]);
  };
  const palette = (title: string, choices: DomainInfo[]) => (
    <fieldset class="palette">
      <legend>{title}</legend>
      {choices.map((choice) => (
        <button
          key={choice.name}
          class="chip"
          onClick={() => pick(choice)}
          onPointerEnter={() => describe(choice)}
          onFocus={() => describe(choice)}
        >
          {choice.name}
        </button>
      ))}
    </fieldset>
  );

  return (
    <div class="builder">
      <fieldset class="tree">
        <legend>Pick a part</legend>
        <Node node={tree} path={[]} chosen={chosen} onChoose={choose} onAddPart={addPart} />
        {chosen.length > 0 && <button onClick={remove}>Remove</button>}
      </fieldset>
      {palette("Replace it with", [...domains.value.filter(({ minParts }) => minParts === 0), auto])}
      {palette(
        "Wrap it in",
        domains.value.filter(({ minParts }) => minParts > 0),
      )}
      <p class="description">
        {described
          ? `${described.name}: ${described.expresses}. Cost: ${described.cost}.`
          : "Point at a name to see what it expresses."}
      </p>
    </div>
  );
}
