namespace Crt.Kernels;

/// <summary>What replicates are scored against. Plain numbers, so that it can be passed to a device.</summary>
internal struct ScoringRules
{
    /// <summary>The value that the test is against, on the same scale.</summary>
    public double NullEffect;

    /// <summary>1 or -1 if only an estimate above or below that value rejects it, and 0 if either does.</summary>
    public double Side;

    /// <summary>The level of the tests.</summary>
    public double Alpha;

    /// <summary>1 if the estimand is standardized, and otherwise 0.</summary>
    public double Standardized;

    /// <summary>1 if the test of no effect uses the model-based variance, and 0 if it uses the other.</summary>
    public double ModelBased;

    /// <summary>A standardized estimand has the size test, but no model-based variance or permutation test.</summary>
    public readonly bool IsStandardized => Standardized > 0;
}

/// <summary>
/// Sums a chunk of replicates into <see cref="Sums"/>. Here a lane is an estimator, and not a trial: each adds its
/// replicates in order, with nothing fused, so the sums have the same bits on every lane width.
/// </summary>
internal static class Scoring<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Beyond this an error's fourth power could overflow.</summary>
    private const double LargestError = 1e70;

    /// <summary>Below this share of the estimate's variance, that of the size contrast is only rounding.</summary>
    private const double LeastSizeVariance = 1e-18;

    [MethodImpl(Stage)]
    public static void Sum(TMemory rows, int replicates, in ScoringRules rules, TMemory sums)
    {
        for (int s = 0; s < Sums.Count; s++)
        {
            sums[s] = 0;
        }

        for (int r = 0; r < replicates; r++)
        {
            AddMoments(new ScoreRow<T, TMemory>(rows, r), rules, sums);
        }

        CountTests(rows, replicates, rules, sums);
        if (T.Any(replicates - sums[Sums.Fitted]))
        {
            CountFailures(rows, replicates, sums.At(Sums.Statuses));
        }
    }

    /// <summary>A failed fit is NaN throughout, so it is not.</summary>
    [MethodImpl(Inline)]
    private static T IsScored(ScoreRow<T, TMemory> fit) =>
        Less(T.Abs(fit.Error), LargestError) * Less(fit.RobustVariance, LargestError * LargestError);

    [MethodImpl(Inline)]
    private static void AddMoments(ScoreRow<T, TMemory> fit, in ScoringRules rules, TMemory sums)
    {
        T scored = IsScored(fit);
        T error = Select(scored, fit.Error, 0);
        AddPowers(sums.At(Sums.Fitted), scored, error);
        AddStandardError(sums.At(Sums.RobustSe), Select(scored, fit.RobustVariance, 0));
        if (!rules.IsStandardized)
        {
            AddStandardError(sums.At(Sums.ModelSe), Select(scored, fit.ModelVariance, 0));
        }

        T firstError = fit.FirstError;
        T paired = T.IfLess(T.Abs(firstError), LargestError, scored, 0);
        T a = Select(paired, firstError, 0);
        T b = paired * error;
        AddPowers(sums.At(Sums.First), paired, a);
        AddPowers(sums.At(Sums.Own), paired, b);
        AddProducts(sums.At(Sums.Cross), a, b);
    }

    [MethodImpl(Inline)]
    private static void AddPowers(TMemory powers, T count, T x)
    {
        T square = x * x;
        powers[0] += count;
        powers[1] += x;
        powers[2] += square;
        powers[3] += square * x;
        powers[4] += square * square;
    }

    [MethodImpl(Inline)]
    private static void AddStandardError(TMemory sums, T variance)
    {
        sums[0] += T.Sqrt(variance);
        sums[1] += variance;
    }

    [MethodImpl(Inline)]
    private static void AddProducts(TMemory products, T a, T b)
    {
        T ab = a * b;
        products[0] += ab;
        products[1] += ab * a;
        products[2] += ab * b;
        products[3] += ab * ab;
    }

    /// <summary>The intervals that cover, and the tests that reject.</summary>
    [MethodImpl(Stage)]
    private static void CountTests(TMemory rows, int replicates, in ScoringRules rules, TMemory sums)
    {
        for (int r = 0; r < replicates; r++)
        {
            var fit = new ScoreRow<T, TMemory>(rows, r);
            T scored = IsScored(fit);
            T error = fit.Error;
            T margin = SquaredMargin(fit.RobustCritical, fit.RobustVariance);
            sums[Sums.RobustCovers] += T.IfLess(margin, error * error, 0, scored);
            if (rules.IsStandardized)
            {
                T tested = T.IfLess(LeastSizeVariance * fit.RobustVariance, fit.SizeVariance, scored, 0);
                T sizeMargin = SquaredMargin(fit.SizeCritical, fit.SizeVariance);
                sums[Sums.SizeTests] += tested;
                sums[Sums.SizeRejects] += T.IfLess(sizeMargin, fit.SizeContrast * fit.SizeContrast, tested, 0);
            }
            else
            {
                T modelMargin = SquaredMargin(fit.ModelCritical, fit.ModelVariance);
                sums[Sums.ModelCovers] += T.IfLess(modelMargin, error * error, 0, scored);
                sums[Sums.PermutationRejects] += T.IfLess(fit.PermutationP, rules.Alpha + 1e-12, scored, 0);
                margin = Select(rules.ModelBased, modelMargin, margin);
            }

            T distance = fit.Estimate - rules.NullEffect;
            T onItsSide = T.IfLess(rules.Side * distance, 0, 0, scored);
            sums[Sums.Rejects] += T.IfLess(margin, distance * distance, onItsSide, 0);
        }
    }

    [MethodImpl(Inline)]
    private static T SquaredMargin(T critical, T variance) => critical * critical * variance;

    /// <summary>A fit that is too large to score counts as not finite.</summary>
    [MethodImpl(Stage)]
    private static void CountFailures(TMemory rows, int replicates, TMemory counts)
    {
        for (int r = 0; r < replicates; r++)
        {
            var fit = new ScoreRow<T, TMemory>(rows, r);
            T failed = T.IfEqual(fit.Status, Score.CountedElsewhere, 0, Not(IsScored(fit)));
            if (T.Any(failed))
            {
                T status = T.IfLess(0, fit.Status, fit.Status, (int)FitStatus.NotFinite);
                counts.Scatter(status, counts.Gather(status) + failed);
            }
        }
    }
}
