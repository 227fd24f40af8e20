using Crt.Requests;

namespace Crt.Tests.CommandLine;

/// <summary>No option of a command is ignored in silence beside another.</summary>
public sealed class OptionPairTests : IDisposable
{
    private const string Scenario = """
        format = 1
        clusters = 12
        size = "uniform_int(8, 14)"
        observed = "bernoulli(0.9)"
        effect = "effect"
        [parameters]
        effect = 0.1
        [assignment]
        scheme = "stratified"
        strata = "s"
        [cluster]
        s = "bernoulli(0.5)"
        z = "uniform(0, 0.2)"
        g = "uniform(0, 0.3)"
        [individual]
        y = "bernoulli(0.1 + effect * A + 0.15 * s + z + g)"
        [analysis]
        outcome = "y"
        covariates = ["z"]
        estimators = ["mixed-ancova1"]
        """;

    private static readonly string[] Methods =
    [
        "--estimator individual-ancova2", "--estimator cluster-ancova1", "--estimator gee-ancova1", "--family binomial",
        "--variance cr3", "--variance kenward-roger", "--centering fixed", "--reml", "--interval normal", "--level 0.6",
        "--df 3", "--alternative less", "--margin 0.7 --alternative greater", "--missing-outcomes weight",
        "--estimand individual", "--scale ratio --estimand individual", "--permutations 9",
    ];

    /// <summary>These only say how to read a file.</summary>
    public static readonly string[] Reading =
    [
        "--cluster", "--covariates", "--event", "--join", "--on", "--person", "--time", "--at", "--baseline", "--sheet",
        "--decimal", "--encoding",
    ];

    private static readonly (string, string)[] Implied = [("--reml", "--variance kenward-roger")];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Analyze()
    {
        var (file, space) = (scratch.Write("trial.csv", Rows()), scratch.At("space.json"));
        IO.SpaceFile.Write(space, Drawn().Space).OrThrow();
        string[] own =
        [
            "--strata region", "--by half", "--subgroup sex", "--pi 0.4", "--seed 5", "--where z<2", "--categorical z",
            "--missing x=0", "--missing-covariates drop", "--outcome y,w", "--variance model", "--family poisson",
            "--treated 1 --treated 2 --control 0 --treatment three", "--quadrature 3 --family binomial",
            "--skip-mean-intervals --family binomial",
            "--trials n --family binomial", "--exposure n --family poisson", $"--space {space} --permutations 9",
        ];
        string Answer(Given given) =>
            Findings(AnalyzeRequest.Answer(given, new InputRecord(file, null), Backend.Simd, new Runner(default)).Present(false));
        new OptionPairs("--cluster site --treatment arm --outcome y --covariates x,z", Commands.Analyze, Answer) { Implied = Implied }
            .Check([.. Methods, .. own], Reading);
    }

    [Fact]
    public void Simulate()
    {
        var file = scratch.Write("scenario.toml", Scenario);
        string[] own =
            ["--strata s", "--pi 0.4", "--seed 5", "--clusters 14", "--set effect=0.2", "--draw summaries", "--replicates 129"];
        string Answer(Given given)
        {
            var runs = SimulateRequest.Runs(given, new InputRecord(file, null), Backend.Simd);
            return Findings(SimulationPresentation.Of(SimulateRequest.Complete(runs, new Progress("", 0), default), []));
        }

        new OptionPairs($"{file} --replicates 128 --level 0.5", Commands.Simulate, Answer) { Implied = Implied }
            .Check([.. Methods, .. own], ["--quadrature"]);
    }

    /// <summary>The methods' pairs among themselves are those of <see cref="Simulate"/>, which power calls.</summary>
    [Fact]
    public void Power()
    {
        const string Basis = "--clusters 12 --cluster-size 10 --icc 0.1 --control-rate 0.3 --effect 0.1 --replicates 256";
        string[] settings =
        [
            "--clusters 14", "--cluster-size 12", "--size-cv 0.4", "--icc 0.2", "--effect 0.15", "--control-rate 0.4",
            "--odds-ratio 2 --effect none", "--risk-ratio 1.5 --effect none", "--sd 0.4 --control-rate none",
            "--control-mean 0.5 --control-rate none", "--rate-ratio 1.5 --control-mean 0.5 --control-rate none --effect none",
            "--dispersion 3 --control-mean 0.5 --control-rate none", "--r2-individual 0.2", "--r2-cluster 0.3",
            "--pi 0.4", "--dropout 0.2", "--seed 5", "--draw rows",
            "--replicates 257", "--solve clusters --target 0.5 --clusters none", "--variance cr3", "--family binomial",
            "--level 0.6", "--margin -0.1 --alternative greater", "--estimator cluster-unadjusted",
        ];
        string[] methods = [.. Methods.Select(setting => setting.Split(' ')[0]), "--quadrature"];
        string[] sources =
        [
            "--set", "--strata", "--pilot", "--treatment", "--outcome", "--categorical", "--treated", "--control", "--missing",
            "--missing-covariates", "--where",
        ];
        string Answer(Given given)
        {
            var document = PowerRequest.Answer(given, new InputRecord("", null), Backend.Simd, new Runner(default))
                .Presentation.Document;
            string[] measured = ["power", "typeOneError", "empiricalSe", "formulaPower", "recommended"];
            var rows = document["results"]!.AsArray().SelectMany(row => measured.Select(field => $"{row![field]}"));
            return $"{string.Join(' ', rows)}{document["notes"]}";
        }

        // Counts are drawn as rows in any case.
        var counts = settings.Where(setting => setting.Contains("--control-mean", StringComparison.Ordinal));
        new OptionPairs(Basis, Commands.Power, Answer) { Implied = [.. counts.Select(setting => ("--draw rows", setting))] }
            .Check(settings, [.. methods, .. sources, .. Reading]);
    }

    [Fact]
    public void Randomize()
    {
        var rows = Enumerable.Range(0, 16).Select(site => $"{site},{site % 2},{site * site % 7},{site % 3 + 1},{site / 14}\n");
        var file = scratch.Write("sites.csv", "site,region,size,kind,late\n" + string.Concat(rows));
        string[] settings =
        [
            "--seed 5", "--strata region", "--pi 0.25", "--balance size,kind", "--keep 0.5", "--candidates 50",
            "--categorical kind --balance size,kind", "--where late=0", "--missing late=1 --where late>=0",
        ];
        string Answer(Given given)
        {
            var document = RandomizeRequest.Answer(given, new InputRecord(file, null), new Runner(default)).Present().Document;
            string[] measured = ["allocations", "kept", "cutoff", "score", "assignment", "notes"];
            return string.Join(' ', measured.Select(field => $"{document[field]}"));
        }

        new OptionPairs("--cluster site --seed 1 --balance size", Commands.Randomize, Answer).Check(settings, ["--save-space", .. Reading]);
    }

    private static string Findings(Presentation shown) => $"{shown.Document["results"]}{shown.Document["notes"]}";

    private static Randomization Drawn() =>
        ClusterData.Of(Enumerable.Range(0, 16).Select(site => $"{site}")).Randomize(new RandomizationOptions(1)).OrThrow();

    /// <summary>Binary outcomes in the arms that seed 1 gives, with something missing in an outcome and a covariate.</summary>
    private static string Rows()
    {
        var random = new Random(3);
        var arms = Drawn().Assignment.ToDictionary(each => each.Id, each => each.Treated ? 1 : 0);
        var places = arms.Keys.GroupBy(site => arms[site])
            .SelectMany(arm => arm.Select((site, place) => (site, place))).ToDictionary();
        return "site,arm,three,region,half,sex,x,z,n,y,w\n" + string.Concat(
            from site in arms.Keys
            let risk = 0.15 + (0.6 * random.NextDouble())
            let place = places[site]
            from row in Enumerable.Range(0, random.Next(14, 22))
            let x = row == 3 ? "" : $"{random.Next(-2, 3)}"
            let y = row == 5 ? "" : random.NextDouble() < risk ? "1" : "0"
            select $"{site},{arms[site]},{arms[site] * (1 + (place % 2))},{place / 2 % 2},{place / 4},"
                + $"{row % 2},{x},{row % 3},{random.Next(1, 4)},{y},{random.Next(2)}\n");
    }
}
