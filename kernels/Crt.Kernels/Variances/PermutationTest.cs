namespace Crt.Kernels;

/// <summary>The randomization test's statistic, and when a re-assignment counts against the observed one.</summary>
internal static class Studentized<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>The squared t statistic. One that cannot be computed is the most extreme, which keeps the test's level.</summary>
    [MethodImpl(Inline)]
    public static T Statistic(T status, T estimate, T variance) =>
        Select(Statuses.IsOk(status) * Less(0, variance), Min(estimate * estimate / variance, 1e18), 1e18);

    /// <summary>Ties count, and so do ties but for rounding, such as the mirror image of the observed assignment.</summary>
    [MethodImpl(Inline)]
    public static T IsAsExtreme(T statistic, T observed) => Not(Less(statistic, observed * (1 - 1e-8) - 1e-16));
}

/// <summary>The Monte Carlo randomization test of no effect, for each lane's simulated trial. It scrambles the arms.</summary>
internal static class PermutationTest<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    [MethodImpl(Stage)]
    public static void Run(TMemory work, in SimulationPlan plan)
    {
        TMemory result = work.At(plan.Permuted), observed = result.At(Field.Count);
        var regression = default(Regression<T>);
        int permutations = plan.Fit.Settings.Permutations;

        // Pass 0 is the observed assignment, which counts as one of the B + 1.
        for (int pass = 0; pass <= permutations; pass++)
        {
            if (pass > 0)
            {
                Assignment<T, TMemory>.Permute(work, plan, pass);
            }

            for (int estimator = 0, slot = 0, prepared = -1; estimator < Model.Estimators; estimator++)
            {
                if (plan.Fit.Settings.Wants(estimator))
                {
                    if (prepared != (int)Model.LevelOf(estimator))
                    {
                        prepared = (int)Model.LevelOf(estimator);
                        RegressionRows<T, TMemory>.Prepare(work, plan.Fit, (Level)prepared, -1, ref regression);
                    }

                    T statistic = Statistic(work, plan.Fit, regression, estimator, result);
                    TMemory tally = work.At(slot * plan.Fit.ResultLength + Field.PermutationP);
                    observed[slot] = pass == 0 ? statistic : observed[slot];
                    T count = (pass == 0 ? 0 : tally[0]) + Studentized<T>.IsAsExtreme(statistic, observed[slot]);
                    tally[0] = pass == permutations ? count / (permutations + 1) : count;
                    slot++;
                }
            }
        }
    }

    [MethodImpl(Stage)]
    private static T Statistic(TMemory work, in FitPlan plan, in Regression<T> regression, int estimator, TMemory result)
    {
        var fit = default(Fit<T>);
        ModelFit<T, TMemory>.Run(work, plan, regression, estimator, ref fit);
        TrialAnalysis<T, TMemory>.RobustVariance(work, plan, regression, fit, result);
        if (plan.Settings.Has(FitFlags.Stratified))
        {
            Stratification<T, TMemory>.Apply(work, plan, regression, 0, result);
        }

        return Studentized<T>.Statistic(result[Field.Status], result[Field.Estimate], result[Field.RobustVariance]);
    }
}
