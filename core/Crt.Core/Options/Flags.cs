#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

/// <summary>
/// The one table of options, from which the command, R and Python take theirs. Under each heading, the help shows them
/// in the order of their rows. This file has those that say where the work runs and where its results go.
/// </summary>
internal static partial class Flags
{
    private const string
        Design = "Describe the design", Effects = "State the effect", Search = "Find the smallest design or effect",
        Drawing = "Draw the trials", Piloting = "Plan from pilot data", Columns = "Name the columns",
        Allocation = "Allocate the clusters", Constraint = "Constrain the allocation", Model = "Choose the model",
        Tests = "Set the intervals and tests", Assignment = "Account for the randomization",
        Splitting = "Split the analysis", Gaps = "Handle missing values", Steps = "Select, join and reshape rows",
        Reading = "Read the file", Results = "Show and save the results", Sharding = "Share a run among machines",
        Hardware = "Choose the hardware";

    private const Commands Fitting = Analyze | Simulate | Power;

    // It has no initializer, which might run after those of the rows in another file.
    private static List<OptionRow>? rows;

    private static readonly string[] Headings =
    [
        Design, Effects, Search, Drawing, Piloting, Columns, Allocation, Constraint, Model, Tests, Assignment,
        Splitting, Gaps, Steps, Reading, Results, Sharding, Hardware,
    ];

    public static readonly OptionRow
        Format = Row("--format table|json|csv", Takes.Choice, Results, ~(Generate | Cells | Ids), () =>
            "How the results are written. Default: table."),
        Plot = Row("--plot FILE.svg|png", Takes.Text, Results, Terminal | Analyze, () =>
            "Draw the estimates, the cluster means and each cluster's influence.")
            .In(Terminal | Simulate, () => "Draw coverage, efficiency and a zip plot.")
            .In(Terminal | Power, () => "Draw power against the number of clusters.")
            .In(Terminal | Randomize, () =>
                $"Draw the scores and the balance reached, or without {Balance} the arms' sizes."),
        Report = Row("--report FILE.html", Takes.Text, Results, Terminal | Fitting | Randomize, () =>
            "Write one self-contained page with the results and the pictures."),
        SaveReplicates = Row("--save-replicates FILE", Takes.Text, Results, Terminal | Simulate, () =>
            "Also write every replicate's results as CSV."),
        SaveSpace = Row("--save-space FILE", Takes.Text, Results, Randomize, () =>
            $"Save the allocations that were drawn from, for analyze {Space}. "
                + $"A different file there is kept under another name."),
        PrintScenario = Row("--print-scenario", Takes.Nothing, Results, Terminal | Power, () =>
            "Print the scenario that the options build, to edit and run, and stop."),
        Shard = Row("--shard I/N", Takes.Text, Sharding, Terminal | Simulate, () =>
            "Run only part I of N, from 1, for crt merge to add up.")
            .Rules(ShardHasFile, asked => asked.Needs(
                !asked.Has(SaveReplicates) && !asked.Has(Plot) && !asked.Has(Report),
                $"A shard has no results of its own. Leave out {SaveReplicates}, {Plot} and {Report}.")),
        Out = Row("--out FILE", Takes.Text, Sharding, Terminal | Simulate, () =>
            $"With {Shard}: the shard file. One that is already complete is not redone.").Rules(ShardHasFile),
        Check = Row("--check", Takes.Nothing, Hardware, Devices, () =>
            "Run every built-in scenario on the GPU, compare each replicate with the CPU's, and time both."),
        Backend = Row("--backend NAME", Takes.Choice, Hardware, Terminal | Fitting | Reproduce, () =>
            "auto (default), simd, scalar, ilgpu-cpu or gpu. See crt devices.")
            .In(Devices, () => $"With {Check}: the back end to check. Default: gpu.", value: "gpu|ilgpu-cpu"),
        Device = Row("--device N", Takes.Number, Hardware, Terminal | Fitting | Reproduce, () =>
            $"The GPU to use, as crt devices numbers them, from 0. Implies {Backend.With("gpu")}.")
            .In(Devices, () => $"With {Check}: the GPU to check, as the list numbers them. Default: 0."),
        Threads = Row("--threads T", Takes.Number, Hardware, Fitting | Reproduce, () =>
            "CPU threads. Default: all. Results do not depend on it.");

    public static IReadOnlyList<OptionRow> All => rows;

    /// <summary>A command's options, in the order of its help.</summary>
    public static IEnumerable<OptionRow> Of(Commands command) => All
        .Where(row => row.UseIn(command) is not null)
        .OrderBy(row => Array.IndexOf(Headings, row.UseIn(command).Heading));

    /// <summary>What other programs call an option may be spelled nothing like ours, or mean its complement.</summary>
    public static Phrase? Meant(string unknown, Commands command) => unknown.TrimStart('-').ToLowerInvariant() switch
    {
        "alpha" or "sig-level" or "sig.level" or "significance" when Of(command).Contains(Level) =>
            $"Give the confidence level, which is 1 - alpha: {Level.With("0.95")} for an alpha of 0.05.",
        "power" or "beta" when command == Power => $"Give the power to reach as {Target.With("0.8")}, with {Solve}.",
        "reps" or "nsim" when Of(command).Contains(Replicates) => $"Did you mean {Replicates}?",
        _ => default(Phrase),
    };

    private static void ShardHasFile(OptionRules asked) => asked.Needs(
        asked.Has(Shard) == asked.Has(Out),
        $"{Shard.With("I/N")} and {Out.With("FILE")} go together. "
            + $"To save a whole run's results, redirect standard output.");

    /// <summary>Adds a row. Its usage is the option's name, and then the word that stands for its value.</summary>
    private static OptionRow Row(string usage, Takes takes, string heading, Commands commands, Func<Phrase> help)
    {
        string[] words = usage.Split(' ');
        (rows ??= []).Add(new(words[0], takes, new(commands, heading, words is [_, var value] ? value : "", help)));
        return rows[^1];
    }
}
