using Crt.Kernels;

namespace Crt;

/// <summary>
/// Names a fit's coefficients, those of absorbed levels included, and records the columns that were dropped.
/// </summary>
internal static class CoefficientReader
{
    /// <summary>What a coefficient adds to a linear predictor, above which it stands for infinity.</summary>
    private const double LeastInfinite = Kernel<Lane1, SpanMemory<Lane1>>.PerfectPrediction.Leap / 4;

    public static ImmutableArray<Coefficient> Read(
        KernelTrial trial, Estimator estimator, TrialResults found, int slot, Findings findings)
    {
        string[] covariates = new string[trial.Trial.Covariates.Length];
        for (int c = 0; c < covariates.Length; c++)
        {
            covariates[c] = trial.Trial.Covariates[c].Name;
        }

        string[] names = DesignNames.Of(estimator, covariates);
        Design design = Model.Of(estimator).DesignFor(trial.Covariates);
        var values = new List<double>(names.Length);
        for (int j = 0; j < design.Columns; j++)
        {
            values.Add(found.Coefficient(slot, j));
        }

        var coefficients = ImmutableArray.CreateBuilder<Coefficient>(names.Length);
        IEnumerable<Coefficient> strata = [];
        if (estimator.IsAdjusted && trial.Absorbed is { } factor)
        {
            double[] ofLevels = Contrasts(trial.Rows.Levels.Span, found, slot, values);
            values.InsertRange(Design.FirstCovariate + factor.FirstColumn, ofLevels);
        }
        else if (!double.IsNaN(found.Intercept(slot, 0)))
        {
            double[] ofStrata = Contrasts(trial.Rows.Strata.Span, found, slot, values);
            strata = trial.Trial.Clusters.Select(cluster => cluster.Stratum).Distinct().Skip(1)
                .Zip(ofStrata, (stratum, value) => new Coefficient($"{DesignNames.Stratum}={stratum}", value));
        }

        for (int j = 0; j < names.Length; j++)
        {
            // A product is not worth a note of its own where its covariate was dropped.
            bool isProduct = j >= design.FirstProduct && design.Products > 0;
            if (!double.IsNaN(values[j]))
            {
                coefficients.Add(new Coefficient(names[j], values[j]));
            }
            else if (names[j] != DesignNames.Size && !(isProduct && double.IsNaN(values[j - design.Products])))
            {
                findings.Dropped.Add((estimator, names[j], isProduct));
            }
        }

        coefficients.AddRange(strata);
        return coefficients.DrainToImmutable();
    }

    /// <summary>
    /// A coefficient that the search leapt along is infinite. One that compares two levels without events has no
    /// limit, and is left out.
    /// </summary>
    public static ImmutableArray<Coefficient> AtLimit(
        Trial trial, Family family, Estimator estimator, ImmutableArray<Coefficient> coefficients, Findings findings)
    {
        Dictionary<string, double> ranges = trial.Covariates.DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name, column => column.Values.Max() - column.Values.Min());
        bool IsInfinite(Coefficient each) =>
            Math.Abs(each.Value) * ranges.GetValueOrDefault(each.Name, 1) > LeastInfinite;
        HashSet<string> perfect =
        [
            .. new PerfectLevels(trial, family).Find(estimator.IsAdjusted, findings.IrregularStrata)
                .Select(level => $"{level.Covariate ?? DesignNames.Stratum}={level.Name}"),
        ];
        return
        [
            .. coefficients
                .Where(each => IsInfinite(each) || !perfect.Contains(each.Name))
                .Select(each => IsInfinite(each) ? each with { Value = each.Value * double.PositiveInfinity } : each),
        ];
    }

    /// <summary>Each absorbed level's intercept less the first level's, which goes into the model's own.</summary>
    private static double[] Contrasts(ReadOnlySpan<int> levels, TrialResults found, int slot, List<double> values)
    {
        double[] intercepts = new double[levels.ToArray().Max() + 1];
        for (int i = 0; i < levels.Length; i++)
        {
            intercepts[levels[i]] = found.Intercept(slot, i);
        }

        values[Design.Intercept] += intercepts[0];
        return Array.ConvertAll(intercepts[1..], intercept => intercept - intercepts[0]);
    }
}
