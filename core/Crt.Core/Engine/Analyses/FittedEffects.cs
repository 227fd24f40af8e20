using Crt.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>A contrast's value, on the scale of inference, with its standard error and degrees of freedom.</summary>
internal readonly record struct EstimatedContrast(double Value, double StandardError, double DegreesOfFreedom);

/// <summary>
/// A fit's coefficients of treatment and of its <see cref="Trial.FurtherEffects"/>, with their covariance. An effect is
/// a vector over them, and a joint test a matrix. A vector may stop before its last zeros.
/// </summary>
/// <param name="values">NaN for a coefficient that the data do not settle.</param>
/// <param name="covariance">A triangle.</param>
/// <param name="parts">Each cluster's part of CR2, or nothing.</param>
/// <param name="df">The estimate's degrees of freedom, which without those parts are every contrast's.</param>
/// <param name="columns">The columns of the model.</param>
internal sealed class FittedEffects(double[] values, double[] covariance, double[] parts, double df, int columns)
{
    /// <summary>Below this share of its terms, a contrast's variance is what rounding left of them.</summary>
    private const double Rounding = 1e-12;

    /// <summary>The coefficient of treatment, or the standardized estimate in its place.</summary>
    public EstimatedContrast Overall => new(ValueOf([1]), Math.Sqrt(CovarianceOf([1], [1])), df);

    /// <summary>Its standard error is 0 where it has no variance, and NaN where a refit did not settle it.</summary>
    public EstimatedContrast Of(double[] contrast)
    {
        double variance = CovarianceOf(contrast, contrast);
        double terms = contrast.Index().Sum(s => s.Item == 0 ? 0 : s.Item * s.Item * covariance[Triangle.Diagonal(s.Index)]);
        double se = variance < Rounding * terms ? 0 : Math.Sqrt(variance);
        return new(ValueOf(contrast), se, parts.Length > 0 && se > 0 ? DegreesOfFreedom([contrast]) : df);
    }

    /// <summary>The Wald statistic that some contrasts are all 0, or NaN if their covariance is singular.</summary>
    public double Wald(double[][] contrasts)
    {
        Vector<double> estimates = CreateVector.DenseOfEnumerable(contrasts.Select(each => ValueOf(each)));
        Matrix<double> spread =
            CreateMatrix.Dense(contrasts.Length, contrasts.Length, (s, t) => CovarianceOf(contrasts[s], contrasts[t]));
        return spread.ForAll(double.IsFinite) && spread.ConditionNumber() < 1e10
            ? estimates * spread.Solve(estimates)
            : double.NaN;
    }

    /// <summary>Those of CR2 for some contrasts together: see <see cref="Hotelling"/>.</summary>
    public double DegreesOfFreedom(double[][] contrasts)
    {
        int q = values.Length;
        double[][] records = [.. parts.Chunk(EffectsLayout.PartStride(q, columns))];
        int levels = 1 + (int)records.Max(part => part[EffectsLayout.Level]);
        Matrix<double> weights = CreateMatrix.Dense(q, contrasts.Length, (s, c) => contrasts[c].ElementAtOrDefault(s));

        // Column 0 stands for the cluster's own absorbed level, so each level gets a column of its own.
        double Projection(double[] part, int row, int s) => row < columns - 1 || row - columns + 1 == part[EffectsLayout.Level]
            ? part[EffectsLayout.Products + Triangle.Length(q) + s * columns + (row < columns - 1 ? row + 1 : 0)]
            : 0;
        return Hotelling.DegreesOfFreedom(Array.ConvertAll(records, part => (
            weights.TransposeThisAndMultiply(CreateMatrix.Dense(q, q, (s, t) => part[EffectsLayout.Products + Triangle.At(s, t)]))
                * weights,
            CreateMatrix.Dense(columns - 1 + levels, q, (row, s) => Projection(part, row, s)) * weights)));
    }

    private double ValueOf(ReadOnlySpan<double> contrast)
    {
        double sum = 0;
        for (int s = 0; s < contrast.Length; s++)
        {
            sum += contrast[s] == 0 ? 0 : contrast[s] * values[s];
        }

        return sum;
    }

    private double CovarianceOf(ReadOnlySpan<double> one, ReadOnlySpan<double> other)
    {
        double sum = 0;
        for (int s = 0; s < one.Length; s++)
        {
            for (int t = 0; t < other.Length; t++)
            {
                sum += one[s] * other[t] == 0 ? 0 : one[s] * other[t] * covariance[Triangle.At(s, t)];
            }
        }

        return sum;
    }
}
