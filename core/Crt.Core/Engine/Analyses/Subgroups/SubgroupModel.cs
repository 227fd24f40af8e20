using System.Globalization;

namespace Crt;

/// <summary>
/// ANCOVA1 with a separate intercept and effect in each level of a subgroup. The coefficient of treatment is the effect
/// in a reference level, and the further effects are each other level's less that one.
/// </summary>
internal sealed class SubgroupModel
{
    private readonly TrialData data;
    private readonly int[] codes;
    private readonly ImmutableArray<string> strata;
    private readonly bool isPaired;
    private readonly Func<int, double> meanOf;

    public SubgroupModel(Trial trial)
    {
        (Name, ImmutableArray<string> values) = trial.Subgroup.Value;
        string[] levels = [.. values.Where(value => value.Length > 0).Distinct().Order(NaturalOrder.Instance)];
        Levels = levels;
        AnalysisOptions.Require(
            levels.Length > 1,
            $"The subgroup '{Name}' has fewer than two levels. Name another column with {Flags.Subgroup}.");
        Limits.Require(
            levels.Length <= Limits.Subgroups,
            $"The subgroup '{Name}' has {levels.Length:N0} levels; the limit is {Limits.Subgroups}. "
                + $"Group its values first.");
        codes = [.. values.Select(value => Array.IndexOf(levels, value))];
        Unplaced = codes.Count(code => code < 0);

        TrialData whole = trial.ToData();
        data = whole with
        {
            Outcome = [.. whole.Outcome.Select((outcome, row) => codes[row] < 0 ? double.NaN : outcome)],
            Subgroup = default,
            Strata = [],
        };
        strata = whole.Strata;
        meanOf = trial.MeanOf;
        isPaired = OuterJackknife.Of(trial).OmitsStrata;
        var factor = new Factor(Name, [.. levels, ""], 0, [.. codes.Select(code => code < 0 ? levels.Length : code)]);
        Counts = factor.CountClusters(trial.Clusters);
        VariesWithinClusters = Counts.Sum(count => count.Controls + count.Treated) > trial.Clusters.Length;
    }

    public string Name { get; }

    public string[] Levels { get; }

    /// <summary>The rows without a level, which the model leaves out.</summary>
    public int Unplaced { get; }

    /// <summary>For each level, the clusters in each arm that have it.</summary>
    public (int Controls, int Treated)[] Counts { get; }

    public bool VariesWithinClusters { get; }

    /// <summary>A level's effect, as a contrast of the coefficients of the model <see cref="Against"/> a reference.</summary>
    public double[] EffectIn(int level, int reference) =>
        [1, .. Enumerable.Range(0, Levels.Length).Where(other => other != reference).Select(other => other == level ? 1 : 0)];

    /// <summary>The risks or rates of a level's rows in one arm.</summary>
    public IEnumerable<double> MeansIn(int level, bool treated) =>
        Enumerable.Range(0, codes.Length).Where(row => codes[row] == level && data.Treated[row] == treated).Select(meanOf);

    /// <summary>
    /// Whether the strata are left to the jackknife, which omits pairs whole. Otherwise each has an intercept, since the
    /// usual gain from strata is measured for the overall effect alone.
    /// </summary>
    public bool OmitsStrata(Variance variance) => isPaired && variance == Variance.Jackknife;

    /// <summary>How many strata have a level.</summary>
    public int StrataWith(int level) => strata.Where((_, row) => codes[row] == level).Distinct().Count();

    /// <summary>The trial whose coefficient of treatment is the effect in one level.</summary>
    public Trial Against(int reference, bool adjusted, Variance variance)
    {
        int[] others = [.. Enumerable.Range(0, Levels.Length).Where(level => level != reference)];
        NumericCovariate Column(string name, Func<int, double> value) =>
            new(name, [.. Enumerable.Range(0, codes.Length).Select(value)]);
        double Indicator(int row, int level) => codes[row] == level ? 1 : 0;
        double Product(int row, int level) => data.Treated[row] ? Indicator(row, level) : 0;

        bool omits = OmitsStrata(variance);
        Covariate[] intercepts = strata.IsEmpty || omits ? [] : [new CategoricalCovariate(DesignNames.Stratum, strata)];

        // These come first, so that it is a covariate that is dropped if it repeats them.
        ImmutableArray<Covariate> covariates =
        [
            .. others.Select(level => Column($"treatment:(Subgroup)={level}", row => Product(row, level))),
            .. others.Select(level => Column($"(Subgroup)={level}", row => Indicator(row, level))),
            .. adjusted ? data.Covariates : [],
            .. intercepts,
        ];
        Trial trial = Trial.Create(data with { Covariates = covariates, Strata = omits ? strata : [] }).OrThrow();
        return trial with { FurtherEffects = others.Length };
    }

    /// <summary>Numbers by their value, and then words by the alphabet.</summary>
    private sealed class NaturalOrder : IComparer<string>
    {
        public static NaturalOrder Instance { get; } = new();

        public int Compare(string? x, string? y) =>
            Number(x).CompareTo(Number(y)) is not 0 and var order ? order : string.CompareOrdinal(x, y);

        private static double Number(string? text) =>
            double.TryParse(text, CultureInfo.InvariantCulture, out double number) ? number : double.MaxValue;
    }
}
