import { Argument, type Command } from "commander";
import { examples } from "../action.ts";

const SHELLS = ["bash", "zsh", "fish"] as const;

export function declareCompletion(program: Command): void {
  program
    .command("completion")
    .description("print the script that makes Tab complete commands, flags and table names")
    .addArgument(new Argument("<shell>", "your shell").choices(SHELLS))
    .addHelpText(
      "after",
      examples(
        ["In ~/.bashrc", 'eval "$(skysafe completion bash)"'],
        ["In ~/.zshrc, after compinit", 'eval "$(skysafe completion zsh)"'],
        ["Once, for fish", "skysafe completion fish > ~/.config/fish/completions/skysafe.fish"],
      ),
    )
    .action(async (shell: (typeof SHELLS)[number]) => {
      process.stdout.write((await import("../handlers/completion.ts")).SCRIPTS[shell]);
    });

  // What those scripts call, with the words after "skysafe" up to the cursor.
  program
    .command("complete-words", { hidden: true })
    .argument("[word...]")
    .action(async (words: string[]) => {
      const { candidates } = await import("../handlers/completion.ts");
      process.stdout.write((await candidates(program, words)).map((word) => `${word}\n`).join(""));
    });
}
