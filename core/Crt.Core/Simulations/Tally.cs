using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Crt.Kernels;

namespace Crt;

/// <summary>The sums kept for each estimator. Shard files store them in this order, so new ones go at the end.</summary>
internal static class Sums
{
    /// <summary>The count, then the first four powers of the error.</summary>
    public const int Fitted = 0;

    /// <summary>Each a sum and a sum of squares.</summary>
    public const int RobustSe = 5, ModelSe = 7;

    public const int RobustCovers = 9, ModelCovers = 10, Rejects = 11, PermutationRejects = 12, SizeRejects = 13, SizeTests = 14;

    /// <summary>Over replicates that the first estimator fitted too: count and powers of its error a, and of this error b.</summary>
    public const int First = 15, Own = 20;

    /// <summary>The sums of ab, aab, abb and aabb.</summary>
    public const int Cross = 25;

    /// <summary>One count for each <see cref="FitStatus"/>.</summary>
    public const int Statuses = 29;
    public const int Count = Statuses + (int)FitStatus.TooManyStrata + 1;
}

/// <summary>
/// Scores replicates against the truth. A chunk is summed in replicate order, and chunks' sums are added exactly, so the
/// totals have the same bits however the chunks are shared out. Its size does not grow with the replicates.
/// </summary>
internal sealed class Tally(AnalysisOptions options, int clusters, double truth)
{
    /// <summary>Beyond this an error's fourth power could overflow.</summary>
    private const double LargestError = 1e70;

    private readonly ReferenceDistribution reference = new(options.Interval, options.Level);
    private readonly int[] slots = [.. options.Estimators.Select(estimator => options.Settings(false).Slot((int)estimator))];
    private readonly bool modelBased = options.IsModelBased, standardized = options.Estimand != Estimand.Coefficient;
    private readonly double alpha = 1 - options.Level;
    private readonly double[] criticalValues = new double[clusters + 2];

    /// <summary><see cref="Sums.Count"/> for each estimator in turn.</summary>
    public ExactSum[] Totals { get; } = [.. Enumerable.Range(0, options.Estimators.Length * Sums.Count).Select(_ => new ExactSum())];

    /// <summary>Safe to call from several threads.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<FitResult> chunk)
    {
        Span<double> sums = stackalloc double[Totals.Length];
        for (; !chunk.IsEmpty; chunk = chunk[slots.Length..])
        {
            double first = chunk[slots[0]].Estimate - truth;
            for (int e = 0; e < slots.Length; e++)
            {
                Score(chunk[slots[e]], first, sums, e * Sums.Count);
            }
        }

        lock (Totals)
        {
            for (int s = 0; s < sums.Length; s++)
            {
                Totals[s].Add(sums[s]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Score(in FitResult fit, double first, Span<double> all, int start)
    {
        // With its length a constant, the JIT drops the checks on every index below.
        Span<double> sums = all.Slice(start, Sums.Count);
        double error = fit.Estimate - truth, robust = Math.Sqrt(fit[Field.RobustVariance]), model = fit.ModelStandardError;
        if (!(Math.Abs(error) + robust < LargestError))
        {
            sums[Sums.Statuses + (int)(fit.Status == FitStatus.Ok ? FitStatus.NotFinite : fit.Status)]++;
            return;
        }

        AddPowers(sums[Sums.Fitted..], error);
        sums[Sums.RobustSe] += robust;
        sums[Sums.RobustSe + 1] += robust * robust;
        sums[Sums.RobustCovers] += 1 - Exceeds(error, robust, fit[Field.RobustDf]);
        sums[Sums.Rejects] += modelBased ? Exceeds(fit.Estimate, model, fit[Field.ModelDf]) : Exceeds(fit.Estimate, robust, fit[Field.RobustDf]);
        if (!standardized)
        {
            sums[Sums.ModelSe] += model;
            sums[Sums.ModelSe + 1] += model * model;
            sums[Sums.ModelCovers] += 1 - Exceeds(error, model, fit[Field.ModelDf]);
            sums[Sums.PermutationRejects] += fit[Field.PermutationP] <= alpha + 1e-12 ? 1 : 0;
        }
        else if (Analyzer.SizeTestOf(fit, clusters, reference) is { HasValue: true } test)
        {
            sums[Sums.SizeTests]++;
            sums[Sums.SizeRejects] += test.Value.PValue < alpha ? 1 : 0;
        }

        if (Math.Abs(first) < LargestError)
        {
            AddPowers(sums[Sums.First..], first);
            AddPowers(sums[Sums.Own..], error);
            AddFour(sums[Sums.Cross..], first * error * Vector256.Create(1, first, error, first * error));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPowers(Span<double> sums, double x)
    {
        sums[0]++;
        AddFour(sums[1..], Vector256.Create(x, x * x, x * x * x, x * x * (x * x)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(Span<double> sums, Vector256<double> terms) => (Vector256.Create<double>(sums) + terms).CopyTo(sums);

    /// <summary>1 if the test rejects. The critical values of the whole degrees of freedom on either side nearly always settle it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Exceeds(double difference, double se, double df)
    {
        double size = Math.Abs(difference);
        int below = Math.Min(Math.Max(double.ConvertToIntegerNative<int>(df), 1), criticalValues.Length - 2);
        return below == df ? (size > Critical(below) * se ? 1 : 0) : Between(size / se, df, below);
    }

    private int Between(double statistic, double df, int below) =>
        df > below && df < below + 1 && (statistic > Critical(below) || statistic < Critical(below + 1))
            ? (statistic > Critical(below) ? 1 : 0)
            : (reference.PValue(statistic, df) < alpha ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Critical(int df) => criticalValues[df] > 0 ? criticalValues[df] : criticalValues[df] = reference.Critical(df);
}
