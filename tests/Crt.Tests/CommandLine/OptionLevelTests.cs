using System.Text;
using System.Text.RegularExpressions;
using Crt.Requests;
using MathNet.Numerics.Distributions;
using Xunit.Abstractions;

namespace Crt.Tests.CommandLine;

/// <summary>
/// For each pair of options that runs, simulated trials in which the hypothesis is true: every test of
/// <c>crt analyze</c> holds its level, or a note warns. A file holds many trials, which <c>--by</c> tells apart.
/// </summary>
public sealed partial class OptionLevelTests(ITestOutputHelper output) : IDisposable
{
    /// <summary>A pair is given further files of trials only while its rate is in doubt.</summary>
    private const int TrialsInFile = 150, MostFiles = 8;

    /// <summary>The multiple of its level that a test's unwarned rejections may reach, beyond Monte Carlo error.</summary>
    private const double Allowed = 1.3;

    private const string Basis = "--cluster site --treatment arm --outcome y --covariates x,z,kind --by trial";

    private static readonly string[] Settings =
    [
        "--estimator individual-ancova2 --covariates x,z", "--estimator cluster-ancova1", "--estimator gee-ancova1",
        "--estimator mixed-unadjusted", "--family binomial", "--skip-mean-intervals --family poisson",
        "--quadrature 3 --family binomial", "--variance robust", "--variance cr0", "--variance cr1",
        "--variance cr2", "--variance cr3", "--variance jackknife", "--variance model",
        "--variance kenward-roger", "--centering fixed", "--reml", "--interval normal", "--level 0.9", "--df 200",
        "--alternative less", "--outcome lower --margin -0.1 --alternative greater", "--missing-outcomes weight",
        "--estimand individual", "--scale ratio --estimand individual", "--permutations 19 --seed 5", "--strata region",
        "--by halves", "--subgroup age", "--subgroup urban", "--where z<2", "--categorical z", "--missing x=0",
        "--missing-covariates drop", "--treated 1 --treated 2 --control 0 --treatment three",
        "--trials n --family binomial", "--exposure n --family poisson",
    ];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    /// <summary>An analysis that ignores strata which matter is too cautious to fail, so those stand in every line.</summary>
    [SkippableTheory]
    [InlineData("0.375", "8 8", false), InlineData("0.3333", "4 4 5 5", true)]
    public void Each_pair_holds_its_level_or_warns(string pi, string strata, bool strataMatter)
    {
        Needs.Time();
        string[] settings = [.. Settings, $"--pi {pi}"];
        OptionPairs.RequireAll(Commands.Analyze, settings, ["--space", .. OptionPairTests.Reading]);
        var files = Enumerable.Range(0, MostFiles)
            .Select(file => new Lazy<string>(() => scratch.Write($"{file}.csv", Trials(file, pi, strata, strataMatter ? 0.4 : 0))))
            .ToArray();
        string basis = strataMatter ? $"{Basis} --strata region" : Basis;
        var found = OptionPairs.Of(settings)
            .Select(pair => (Pair: $"{pair.First} {pair.Second}", Line: OptionPairs.Line(basis, pair.First, pair.Second)))
            .DistinctBy(each => each.Line)
            .SelectMany(each => Rates(each.Line, files).Select(rate => (each.Pair, Rate: rate)))
            .ToArray();
        output.WriteLine(string.Join('\n', found.OrderByDescending(each => each.Rate.Share / each.Rate.Level).Take(30)));
        output.WriteLine($"{found.Length} tests in {found.DistinctBy(each => each.Pair).Count()} pairs");

        // A warning on every trial would pass too, so most tests must hold their level with few warnings.
        Assert.InRange(found.Count(each => each.Rate.Warned < 0.25 * each.Rate.Trials), found.Length / 2, found.Length);
        Assert.InRange(found.Length, 500, int.MaxValue);
        string faults = string.Join('\n', found.Where(each => each.Rate.Exceeds(Allowed, errors: 2.5)));
        Assert.True(faults.Length == 0, faults);
    }

    private static Rate[] Rates(string line, Lazy<string>[] files)
    {
        var asked = Result<Given>.Catching(() => OptionPairs.Read(Commands.Analyze, line));
        Dictionary<string, Rate> rates = [];
        foreach (var file in files)
        {
            var answer = asked.Bind(given => Result<AnalyzeAnswer>.Catching(
                () => AnalyzeRequest.Answer(given, new InputRecord(file.Value, null), Backend.Simd, new Runner(default))));
            var analyses = answer.Match(each => each.Parts, _ => []).Select(part => part.Analysis).OfType<Success<Analysis>>();
            foreach (var analysis in analyses.Select(each => each.Value))
            {
                bool warned = analysis.NoteDetails.Any(note => note.Severity == NoteSeverity.Warning && Warning().IsMatch(note.Text));
                foreach (var (test, level, rejects) in Tests(analysis))
                {
                    rates[test] = rates.GetValueOrDefault(test, new Rate(test, level)).With(rejects && !warned, warned);
                }
            }

            if (!rates.Values.Any(rate => rate.Exceeds(Allowed, errors: 0)))
            {
                break;
            }
        }

        return [.. rates.Values];
    }

    private static IEnumerable<(string Test, double Level, bool Rejects)> Tests(Analysis analysis)
    {
        var (estimate, options) = (analysis.Estimates[0], analysis.Options);
        double level = 1 - options.Level, truth = options.Natural(options.NullEffect);
        bool Misses(Interval interval, double value) => !(interval.Low <= value && value <= interval.High);
        yield return ("effect", options.Alpha, !(estimate.PValue >= options.Alpha));
        if (estimate.Permutation.HasValue)
        {
            yield return ("permutation", level, !(estimate.Permutation.Value.PValue > level + 1e-9));
        }

        if (estimate.Marginal is { HasValue: true, Value.Difference.Interval: { HasValue: true } difference })
        {
            yield return ("standardized difference", level, Misses(difference.Value, 0));
        }

        if (estimate.Subgroups is { HasValue: true, Value: var subgroups })
        {
            yield return ("first subgroup", level, Misses(subgroups.Effects[0].Interval, truth));
            if (subgroups.InteractionP.HasValue)
            {
                yield return ("interaction", level, !(subgroups.InteractionP.Value >= level));
            }
        }
    }

    /// <summary>
    /// Trials that <c>randomize</c> allocates, with uneven clusters, a binary outcome that the arm leaves alone and one
    /// whose risk it lowers by 0.1, a rare level, and missing values in the outcomes and a covariate.
    /// </summary>
    private static string Trials(int file, string pi, string strata, double spread)
    {
        var random = new Random(file);
        int[] regions = [.. strata.Split(' ').SelectMany((size, region) => Enumerable.Repeat(region, int.Parse(size, null)))];
        var sites = ClusterData.Of(regions.Select((_, site) => $"{site}")).WithStrata(regions.Select(region => $"{region}"));
        var text = new StringBuilder("trial,halves,site,arm,three,region,urban,age,x,z,kind,n,y,lower\n");
        for (int trial = 0; trial < TrialsInFile; trial++)
        {
            var options = new RandomizationOptions(random.Next()) { Pi = double.Parse(pi, null) };
            double[] ofRegion = [.. regions.Select(_ => Normal.Sample(random, 0, spread))];
            foreach (var (site, cluster) in sites.Randomize(options).OrThrow().Assignment.Index())
            {
                int arm = cluster.Treated ? 1 : 0, three = arm * random.Next(1, 3), region = regions[site];
                double own = ofRegion[region] + Normal.Sample(random, 0, 0.6);
                for (int row = random.Next(6, 14); row > 0; row--)
                {
                    int x = random.Next(-2, 3);
                    double risk = 0.1 + (0.9 * MathNet.Numerics.SpecialFunctions.Logistic(own - 0.9 + (0.4 * x)));
                    double draw = random.NextDouble() < 0.08 ? double.NaN : random.NextDouble();
                    string Outcome(double chance) => double.IsNaN(draw) ? "" : draw < chance ? "1" : "0";
                    text.AppendJoin(
                        ',', trial, $"{trial}-{row % 2}", site, arm, three, region, region % 2, random.Next(3),
                        random.NextDouble() < 0.05 ? "" : x, random.Next(3), random.NextDouble() < 0.02 ? "rare" : "usual",
                        random.Next(1, 4), Outcome(risk), Outcome(risk - (0.1 * arm)) + "\n");
                }
            }
        }

        return text.ToString();
    }

    [GeneratedRegex("covers? less than|reject more often|too small|ignores clustering|can be wrong|Do not rely")]
    private static partial Regex Warning();

    /// <summary>How often one test rejected a true hypothesis without a warning, and how often there was a warning.</summary>
    private sealed record Rate(string Test, double Level, int Trials = 0, int Rejected = 0, int Warned = 0)
    {
        public double Share => (double)Rejected / Trials;

        public Rate With(bool rejected, bool warned) =>
            new(Test, Level, Trials + 1, Rejected + (rejected ? 1 : 0), Warned + (warned ? 1 : 0));

        public bool Exceeds(double multiple, double errors) =>
            Share > (multiple * Level) + (errors * Math.Sqrt(multiple * Level * (1 - (multiple * Level)) / Trials));
    }
}
