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
        for (int e = 0; e < slots.Length; e++)
        {
            AddMoments(chunk, slots[e], sums.Slice(e * Sums.Count, Sums.Count));
            AddCounts(chunk, slots[e], sums.Slice(e * Sums.Count, Sums.Count));
        }

        lock (Totals)
        {
            for (int s = 0; s < sums.Length; s++)
            {
                Totals[s].Add(sums[s]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsScored(in FitResult fit) =>
        Math.Abs(fit.Estimate - truth) < LargestError && fit[Field.RobustVariance] < LargestError * LargestError;

    /// <summary>The sums of errors and standard errors, kept in registers: the loop calls nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddMoments(ReadOnlySpan<FitResult> chunk, int slot, Span<double> sums)
    {
        Vector256<double> powers = default, firstPowers = default, ownPowers = default, cross = default;
        Vector128<double> errors = default, variances = default;
        int fitted = 0, paired = 0;
        for (int at = 0; at < chunk.Length; at += slots.Length)
        {
            ref readonly FitResult fit = ref chunk[at + slot];
            if (IsScored(fit))
            {
                double error = fit.Estimate - truth, first = chunk[at + slots[0]].Estimate - truth;
                Vector256<double> own = Powers(error);
                Vector128<double> variance = Vector128.Create(fit[Field.RobustVariance], standardized ? 0 : fit[Field.ModelVariance]);
                fitted++;
                powers += own;
                errors += Vector128.Sqrt(variance);
                variances += variance;
                if (Math.Abs(first) < LargestError)
                {
                    paired++;
                    firstPowers += Powers(first);
                    ownPowers += own;
                    cross += first * error * Vector256.Create(1, first, error, first * error);
                }
            }
        }

        (sums[Sums.Fitted], sums[Sums.First], sums[Sums.Own]) = (fitted, paired, paired);
        (sums[Sums.RobustSe], sums[Sums.RobustSe + 1], sums[Sums.ModelSe], sums[Sums.ModelSe + 1]) = (
            errors[0],
            variances[0],
            errors[1],
            variances[1]);
        powers.CopyTo(sums[(Sums.Fitted + 1)..]);
        firstPowers.CopyTo(sums[(Sums.First + 1)..]);
        ownPowers.CopyTo(sums[(Sums.Own + 1)..]);
        cross.CopyTo(sums[Sums.Cross..]);
    }

    /// <summary>The failures, the intervals that cover and the tests that reject.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCounts(ReadOnlySpan<FitResult> chunk, int slot, Span<double> sums)
    {
        int robustCovers = 0, modelCovers = 0, rejects = 0, permutationRejects = 0;
        for (int at = slot; at < chunk.Length; at += slots.Length)
        {
            ref readonly FitResult fit = ref chunk[at];
            if (!IsScored(fit))
            {
                sums[Sums.Statuses + (int)(fit.Status == FitStatus.Ok ? FitStatus.NotFinite : fit.Status)]++;
                continue;
            }

            double error = fit.Estimate - truth;
            robustCovers += 1 - Exceeds(error, fit[Field.RobustVariance], fit[Field.RobustDf]);
            rejects += Exceeds(fit.Estimate, fit[modelBased ? Field.ModelVariance : Field.RobustVariance], fit.DegreesOfFreedom);
            if (!standardized)
            {
                modelCovers += 1 - Exceeds(error, fit[Field.ModelVariance], fit[Field.ModelDf]);
                permutationRejects += fit[Field.PermutationP] <= alpha + 1e-12 ? 1 : 0;
            }
            else if (Analyzer.SizeTestOf(fit, clusters, reference) is { HasValue: true } test)
            {
                sums[Sums.SizeTests]++;
                sums[Sums.SizeRejects] += test.Value.PValue < alpha ? 1 : 0;
            }
        }

        (sums[Sums.RobustCovers], sums[Sums.ModelCovers], sums[Sums.Rejects], sums[Sums.PermutationRejects]) = (
            robustCovers,
            modelCovers,
            rejects,
            permutationRejects);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Powers(double x) => Vector256.Create(x, x * x, x * x * x, x * x * (x * x));

    /// <summary>1 if the test rejects. The critical values of the whole degrees of freedom on either side nearly always settle it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Exceeds(double difference, double variance, double df)
    {
        int below = Math.Min(Math.Max(double.ConvertToIntegerNative<int>(df), 1), criticalValues.Length - 2);
        if (below != df)
        {
            return Between(Math.Abs(difference) / Math.Sqrt(variance), df, below);
        }

        // Rejections are as good as random, so a branch on one would often be mispredicted.
        double critical = Critical(below);
        return Unsafe.BitCast<bool, byte>(difference * difference > critical * critical * variance);
    }

    private int Between(double statistic, double df, int below) =>
        df > below && df < below + 1 && (statistic > Critical(below) || statistic < Critical(below + 1))
            ? (statistic > Critical(below) ? 1 : 0)
            : (reference.PValue(statistic, df) < alpha ? 1 : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Critical(int df) => criticalValues[df] > 0 ? criticalValues[df] : criticalValues[df] = reference.Critical(df);
}
