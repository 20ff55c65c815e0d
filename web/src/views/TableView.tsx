import { CutNote, maxRows, Select } from "../components/controls";
import { choices } from "../model/document";
import type { Outcome } from "../model/outcome";
import { changeSettings, settings } from "../state/document";
import { selected, step } from "../state/stepper";

export function TableView({ result: { rows = [] } }: { result: Outcome }) {
  const columns = rows[0]?.gen ? (["gen", "kill", "in", "out"] as const) : (["in", "out"] as const);
  const at = step.value ?? selected.value;
  return (
    <>
      <div class="options">
        <Select
          label="A row for each"
          value={settings.value.by}
          options={choices.by}
          onChange={(by) => changeSettings({ by })}
        />
      </div>
      <table>
        <thead>
          <tr>
            <th scope="col">Line</th>
            {columns.map((column) => (
              <th key={column} scope="col">
                {column.toUpperCase()}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.slice(0, maxRows).map((row, index) => (
            <tr key={index} aria-current={row.function === at?.function && row.point === at.point}>
              <th scope="row">{row.lastLine > row.line ? `${row.line}–${row.lastLine}` : row.line}</th>
              {columns.map((column) => (
                <td key={column}>{row[column]?.join(", ") || <span class="muted">∅</span>}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      <CutNote total={rows.length} />
    </>
  );
}
