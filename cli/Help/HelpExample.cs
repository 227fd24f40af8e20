namespace Crt.Cli;

/// <summary>
/// An example in a command's --help. Each runs as it stands from a clone or an unpacked archive, in any shell.
/// </summary>
/// <param name="Command">The command whose help shows it.</param>
/// <param name="Purpose">What it does.</param>
/// <param name="Lines">What to type.</param>
internal sealed record HelpExample(string Command, string Purpose, params string[] Lines)
{
    private const string Trial = "examples/simulated-trial.csv";
    private const string Columns = "--cluster school --treatment arm --outcome score";

    public static HelpExample[] All { get; } =
    [
        new("analyze", "Adjust for two covariates, with an interval that suits few clusters",
            $"crt analyze {Trial} {Columns} --covariates baseline,region --variance cr2"),
        new("describe", "See what a file holds before analyzing it",
            $"crt describe {Trial}"),
        new("power", "The power of 24 clusters of 25, for an effect of 0.3 standard deviations",
            "crt power --clusters 24 --cluster-size 25 --icc 0.05 --effect 0.3"),
        new("power", "The clusters needed for 90% power to see a risk fall from 30% to 20%",
            "crt power --solve clusters --target 0.9 --cluster-size 40 --icc 0.02 --control-rate 0.3 "
                + "--effect=-0.1 --replicates 2000"),
        new("randomize", "Draw one of the best-balanced allocations, and save them all for the analysis",
            "crt randomize examples/clinics.csv --cluster clinic --balance patients,baseline,setting "
                + "--seed 480219 --save-space space.json"),
        new("simulate", "Bias and coverage at two sizes of trial",
            "crt simulate study1-1 --clusters 20,40 --replicates 2000 --variance cr2"),
        new("compare", "Which estimator is the most precise in a large trial",
            "crt compare study1-1 --draw 20000"),
        new("generate", "Save one trial of 30 clusters",
            "crt generate study1-1 --clusters 30 --seed 7 > generated.csv"),
        new("scenarios", "Copy a built-in scenario, to edit it",
            "crt scenarios study1-1 > edited.toml"),
        new("merge", "Run a simulation in two parts, and add them up",
            "crt simulate study1-1 --shard 1/2 --out 1.shard",
            "crt simulate study1-1 --shard 2/2 --out 2.shard",
            "crt merge *.shard"),
        new("reproduce", "A rough first look at the paper's tables",
            "crt reproduce --replicates 100"),
        new("devices", "See whether this machine has a GPU that crt can use",
            "crt devices"),
    ];
}
