import type { Command, Option } from "commander";
import type { Context } from "../../jobs/context.ts";
import { silentLog } from "../../log.ts";

/** Each asks the program itself, so it never goes out of date. With no candidate, the shell offers files. */
export const SCRIPTS: Record<"bash" | "zsh" | "fish", string> = {
  bash: `_skysafe() {
  local IFS=$'\\n'
  COMPREPLY=($(skysafe complete-words -- "\${COMP_WORDS[@]:1:COMP_CWORD}" 2>/dev/null))
}
complete -o default -F _skysafe skysafe
`,
  zsh: `_skysafe() {
  local -a found
  found=(\${(f)"$(skysafe complete-words -- "\${(@)words[2,CURRENT]}" 2>/dev/null)"})
  if (( $#found )); then compadd -a found; else _files; fi
}
compdef _skysafe skysafe
`,
  fish: `function __skysafe_complete
    set -l before (commandline -opc)
    set -l word (commandline -ct)
    set -l found (skysafe complete-words -- $before[2..-1] "$word" 2>/dev/null)
    if set -q found[1]
        printf '%s\\n' $found
    else
        __fish_complete_path "$word"
    end
end
complete -c skysafe -f -a '(__skysafe_complete)'
`,
};

/** What the last of the words may become, by the commands' own declarations. */
export async function candidates(program: Command, words: readonly string[]): Promise<string[]> {
  const typed = words.at(-1) ?? "";
  const help = program.createHelp();
  const commands = help.visibleCommands(program);
  let command = program;
  let options = help.visibleOptions(program);
  /** The flag that the next word is a value of. */
  let open: Option | undefined;
  let position = 0;
  // Bash makes three words of --flag=value.
  for (const word of words.slice(0, -1).filter((each) => each !== "=")) {
    if (/^-./.test(word))
      open = options.find(({ long, required, optional }) => long === word && (required || optional));
    else if (open) open = open.variadic ? open : undefined;
    else if (command !== program) position++;
    else if (word !== "help") {
      command = commands.find((each) => each.name() === word) ?? program;
      options = [...options, ...help.visibleOptions(command)];
    }
  }

  const offered = async (): Promise<readonly string[]> => {
    if (typed.startsWith("-")) return options.flatMap(({ long }) => long ?? []);
    if (open) return open.argChoices ?? [];
    if (command === program) return commands.map((each) => each.name());
    const all = command.registeredArguments;
    const argument = all[position] ?? all.find((each) => each.variadic);
    return argument?.name() === "table" ? tableNames() : (argument?.argChoices ?? []);
  };
  return [...new Set(await offered())].filter((each) => each.startsWith(typed));
}

/** The built-in tables, and those that the user has files for. It does not wait for the lake. */
async function tableNames(): Promise<string[]> {
  const [{ publicRelations }, { readTableFiles }, { loadSettings }, { catalogue }] = await Promise.all([
    import("../../engine/catalogue/catalogue.ts"),
    import("../../engine/custom/files.ts"),
    import("../../jobs/load-settings.ts"),
    import("../../subjects/catalogue.ts"),
  ]);
  const settings = loadSettings({ flags: {}, env: process.env, folder: process.cwd(), log: silentLog });
  const { files, data } = await readTableFiles({ settings, log: silentLog } as Context);
  return [...publicRelations(catalogue), ...files, ...data].map(({ name }) => name);
}
