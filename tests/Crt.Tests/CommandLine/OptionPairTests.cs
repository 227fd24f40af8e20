using System.CommandLine;
using System.Text.Json.Nodes;
using Crt.Requests;

namespace Crt.Tests.CommandLine;

/// <summary>
/// For every pair of a command's options: they are refused in words that name one of them, or else each of them changes
/// the results or the notes. The echo of the options does not count as a change.
/// </summary>
public sealed class OptionPairTests : IDisposable
{
    private static readonly string[] Methods =
    [
        "--estimator individual-ancova2", "--estimator cluster-ancova1", "--estimator gee-ancova1", "--family binomial",
        "--variance cr3", "--variance kenward-roger",
        "--centering fixed", "--reml", "--interval normal", "--level 0.6", "--df 3", "--alternative less",
        "--margin 0.7 --alternative greater", "--missing-outcomes weight", "--estimand individual",
        "--scale ratio --estimand individual", "--permutations 9",
    ];

    /// <summary>The second of these asks for the first already.</summary>
    private static readonly (string, string)[] Implied = [("--reml", "--variance kenward-roger")];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Analyze()
    {
        var (file, space) = (scratch.Write("trial.csv", Rows()), scratch.At("space.json"));
        var sites = Enumerable.Range(0, 16).Select(site => $"{site}");
        var drawn = ClusterData.Of(sites).Randomize(new RandomizationOptions(1)).OrThrow();
        IO.SpaceFile.Write(space, drawn.Space).OrThrow();
        string[] own =
        [
            "--strata region", "--by half", "--subgroup sex", "--pi 0.4", "--seed 5", "--where z<2", "--categorical z",
            "--missing x=0", "--missing-covariates drop", "--outcome y,w", "--treated 1 --treated 2 --control 0 --treatment three",
            "--variance model", "--family poisson", "--quadrature 3 --family binomial", "--trials n --family binomial", "--exposure n --family poisson", $"--space {space} --permutations 9",
        ];
        Check(
            "--cluster site --treatment arm --outcome y --covariates x,z",
            [.. Methods, .. own],
            ["--cluster", "--covariates", "--event", "--join", "--on", "--person", "--time", "--at", "--baseline", "--sheet", "--decimal", "--encoding"],
            command =>
            {
                var request = new AnalyzeRequest(command);
                return parsed => request.Answer(parsed, new InputRecord(file, null), Backend.Simd, new Runner(default)).Present(false);
            });
    }

    [Fact]
    public void Simulate()
    {
        var file = scratch.Write("scenario.toml", Scenario);
        Check(
            $"{file} --replicates 128 --level 0.5",
            [.. Methods, "--strata s", "--pi 0.4", "--seed 5", "--clusters 14", "--set effect=0.2", "--draw summaries", "--replicates 129"],
            ["--quadrature"],
            command =>
            {
                var request = new SimulateRequest(command);
                return parsed => SimulationPresentation.Of(
                    SimulateRequest.Complete(request.Runs(parsed, new InputRecord(file, null), Backend.Simd), new Progress("", 0), default),
                    []);
            });
    }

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

    /// <summary>Binary outcomes in the arms that seed 1 gives, with something missing in an outcome and a covariate.</summary>
    private static string Rows()
    {
        var random = new Random(3);
        var arms = ClusterData.Of(Enumerable.Range(0, 16).Select(site => $"{site}")).Randomize(new RandomizationOptions(1)).OrThrow()
            .Assignment.ToDictionary(each => each.Id, each => each.Treated ? 1 : 0);
        var places = arms.Keys.GroupBy(site => arms[site]).SelectMany(arm => arm.Select((site, place) => (site, place))).ToDictionary();
        return "site,arm,three,region,half,sex,x,z,n,y,w\n" + string.Concat(
            from site in arms.Keys
            let risk = 0.15 + (0.6 * random.NextDouble())
            from row in Enumerable.Range(0, random.Next(14, 22))
            let three = arms[site] * (1 + (places[site] % 2))
            let x = row == 3 ? "" : $"{random.Next(-2, 3)}"
            let y = row == 5 ? "" : random.NextDouble() < risk ? "1" : "0"
            select $"{site},{arms[site]},{three},{places[site] / 2 % 2},{places[site] / 4},{row % 2},{x},{row % 3},{random.Next(1, 4)},{y},{random.Next(2)}\n");
    }

    private static Dictionary<string, string> Options(string line) =>
        $" {line}".Split(" --", StringSplitOptions.RemoveEmptyEntries).GroupBy(part => part.Split(' ')[0], part => $"--{part}")
            .ToDictionary(same => $"--{same.Key}", same => string.Join(' ', same));

    /// <param name="basis">What every line has, unless it gives the same option itself.</param>
    /// <param name="settings">An option each, with any others that it needs.</param>
    /// <param name="apart">The options that only say how to read a file, or are slow here, and have tests of their own.</param>
    /// <param name="prepare">Gives a command its options, and returns how to answer it.</param>
    private static void Check(string basis, string[] settings, string[] apart, Func<Command, Func<ParseResult, Presentation>> prepare)
    {
        var command = new Command("command");
        var answer = prepare(command);
        Assert.Empty(command.Options.Select(option => option.Name).Except([.. settings.SelectMany(setting => Options(setting).Keys), .. apart]));

        Dictionary<string, Result<string>> known = [];
        Result<string> Run(params string[] chosen)
        {
            var given = chosen.SelectMany(Options).Distinct().ToDictionary();
            var words = basis.Split(" --")[0] is var operand && !operand.StartsWith('-') ? [operand] : Array.Empty<string>();
            var line = string.Join(' ', [.. words, .. given.Concat(Options(basis[(basis.IndexOf("--", StringComparison.Ordinal))..])).DistinctBy(each => each.Key).Select(each => each.Value).Order()]);
            return known.TryGetValue(line, out var found) ? found : known[line] = Result<string>.Catching(() =>
            {
                JsonObject document = answer(Arguments.Parse(command, line.Split(' '))).Document;
                return $"{document["results"]}{document["notes"]}";
            });
        }

        List<string> faults = [.. settings.Where(setting => !Run(setting).IsSuccess || Run(setting) == Run()).Select(setting => $"{setting}: {Run(setting)}"[..^1])];
        foreach (var (a, b) in settings.SelectMany((a, place) => settings[..place].Select(b => (a, b))))
        {
            // Two values of one option are refused by the parser, and a setting that holds another is that other already.
            if (Options(a).Any(each => Options(b).TryGetValue(each.Key, out var other) && (other != each.Value || Options(a).Count == 1 || Options(b).Count == 1)))
            {
                continue;
            }

            if (Run(a, b) is Refusal<string> { Problem.Message: var message })
            {
                var names = $"{a} {b}".Split(' ').Select(word => word.TrimStart('-').TrimEnd('s')).Where(word => word.Length > 1);
                faults.AddRange(names.Any(name => message.Contains(name, StringComparison.OrdinalIgnoreCase)) ? [] : [$"{a} {b}: {message}"]);
                continue;
            }

            faults.AddRange(
                from pair in new[] { (Ignored: a, Beside: b), (Ignored: b, Beside: a) }
                where Run(a, b) == Run(pair.Beside) && !Implied.Contains(pair)
                select $"{pair.Ignored} is ignored beside {pair.Beside}");
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults.Select(fault => fault[..Math.Min(fault.Length, 300)])));
    }
}
