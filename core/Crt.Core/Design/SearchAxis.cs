using System.Globalization;

namespace Crt;

/// <summary>
/// The values that a search may try, as a ladder of whole steps from <paramref name="First"/> to
/// <paramref name="Last"/>.
/// </summary>
/// <param name="First">The lowest step.</param>
/// <param name="Start">The step that is tried first.</param>
/// <param name="Last">The highest step.</param>
/// <param name="Value">A step's value.</param>
/// <param name="Doubled">The step of about twice the value.</param>
/// <param name="Build">The scenario at a value.</param>
internal sealed record SearchAxis(
    int First,
    int Start,
    int Last,
    Func<int, double> Value,
    Func<int, int> Doubled,
    Func<double, Result<Scenario>> Build)
{
    private const int MostClusters = 10_000, LargestSize = 5000;

    /// <summary>The rows of one trial, beyond which a search would take too long to be of use.</summary>
    private const double MostRows = 1e6;

    /// <summary>The three-digit numbers in a decade, and the decades below 1.</summary>
    private const int PerDecade = 900, Decades = 50;

    public static SearchAxis Of(Scenario scenario, Unknown unknown, AnalysisOptions analysis, DrawMethod draw) =>
        unknown switch
        {
            Unknown.Clusters => OfClusters(scenario, RowsAllowed(draw)),
            Unknown.ClusterSize => OfSize(scenario, RowsAllowed(draw)),
            _ => OfEffect(scenario.Adjustable(analysis.Estimand), analysis, draw),
        };

    public Scenario At(int step) => Build(Value(step)).OrThrow();

    public static double Rounded(double value, int digits) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>The fewest clusters, up to 10, that keep the allocation whole.</summary>
    public static int ClusterStep(Scenario scenario)
    {
        bool IsWhole(int count) => Math.Abs(count * scenario.Pi - Math.Round(count * scenario.Pi)) < 0.011;
        return scenario.PiVaries ? 1 : Enumerable.Range(1, 10).FirstOrDefault(IsWhole, 1);
    }

    /// <summary>Summaries cost the same at any size, so only the limit on every scenario bounds them.</summary>
    private static double RowsAllowed(DrawMethod draw) =>
        draw == DrawMethod.Rows ? MostRows : Limits.ClustersTimesPopulation / 2;

    /// <summary>From two clusters in each arm.</summary>
    private static SearchAxis OfClusters(Scenario scenario, double rows)
    {
        double pi = scenario.PiVaries ? 0.5 : scenario.Pi;
        int unit = ClusterStep(scenario);
        int last = (int)Math.Clamp(rows / scenario.Source.TypicalRows, 100, MostClusters) / unit;
        int first = (int)Math.Min(last, Math.Ceiling(1.97 / Math.Min(pi, 1 - pi) / unit));
        int start = Math.Clamp(16 / unit, first, last);
        return new SearchAxis(
            first, start, last, step => step * unit, step => 2 * step, count => scenario.WithClusters((int)count));
    }

    private static SearchAxis OfSize(Scenario scenario, double rows)
    {
        int population = scenario.Source.Population, last = (int)Math.Clamp(rows / scenario.Clusters, 16, LargestSize);
        bool followsSize = scenario.Definition.Population.Contains(Scenario.SizeParameter, StringComparison.Ordinal);
        last = population > 0 && !followsSize ? Math.Min(last, population) : last;
        int first = scenario.IsDesign && TrialDesign.Of(scenario.Definition).SizeCv > 0 ? 2 : 1;
        return new SearchAxis(first, Math.Min(8, last), last, step => step, step => 2 * step, scenario.WithSize);
    }

    /// <summary>
    /// Starts from the standard error of a trial without effect. A risk stays between 0 and 1, and a count above 0.
    /// Steps are distances from the margin.
    /// </summary>
    private static SearchAxis OfEffect(Scenario scenario, AnalysisOptions analysis, DrawMethod draw)
    {
        if (analysis.Scale != EffectScale.Difference)
        {
            scenario.Shift?.RequireKept("a ratio");
        }

        int sign = analysis.Side != 0 ? analysis.Side : scenario.Direction < 0 ? -1 : 1;
        double margin = analysis.NullEffect == 0
            ? 0
            : PowerAnalysis.AtMargin(scenario, analysis).ValueOf(Scenario.EffectParameter).Value;
        double rate = scenario.Source is PilotClusters { Risks: { } risks }
            ? risks.Control
            : scenario.ControlRisk.Or(0);
        var probe = new SimulationOptions
        {
            Replicates = 64,
            Draw = draw,
            Analysis = analysis.Family == Family.Gaussian && !analysis.Estimators.Any(estimator => estimator.IsGee)
                ? analysis with { Permutations = 0, Scale = EffectScale.Difference }
                : new AnalysisOptions { Estimators = [Estimator.MixedUnadjusted], Backend = analysis.Backend },
        };
        double se = new SimulationRun(scenario.UnderNull(), probe, new Measure(0, 0))
            .Complete(_ => { }, CancellationToken.None)
            .Results.Max(result => result.MeanRobustSe.Or(default).Value);
        double room = rate > 0 ? (sign > 0 ? 1 - rate - margin : rate + margin)
            : sign < 0 && scenario.ControlMean.HasValue ? scenario.ControlMean.Value + margin
            : double.NaN;
        int last = StepBelow(double.IsNaN(room) ? 1000 * se : 0.999 * room);
        return new SearchAxis(
            Math.Min(last, StepBelow(se / 100)),
            Math.Min(last, StepBelow(2 * se)),
            last,
            step => margin == 0 ? sign * Magnitude(step) : Rounded(margin + sign * Magnitude(step), 12),
            step => StepBelow(2 * Magnitude(step)),
            scenario.WithEffect);
    }

    private static double Magnitude(int step)
    {
        (int digits, int exponent) = (100 + step % PerDecade, step / PerDecade - Decades - 2);
        return double.Parse(Invariant($"{digits}e{exponent}"), CultureInfo.InvariantCulture);
    }

    private static int StepBelow(double magnitude)
    {
        int decade = Math.Max(-Decades, (int)Math.Floor(Math.Log10(Math.Max(magnitude, Magnitude(0)))));
        return (decade + Decades) * PerDecade
            + Math.Clamp((int)(magnitude / Math.Pow(10, decade - 2)) - 100, 0, PerDecade - 1);
    }
}
