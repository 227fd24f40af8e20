namespace Crt.Kernels;

/// <summary>The profile-likelihood interval for the ICC. With two modes it spans every value that is within the cutoff.</summary>
internal static class IccInterval<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>The grid's step in s = 1 + max(N) lambda.</summary>
    private const double Step = 1.125;
    private const int Bisections = 36;

    /// <summary>Starts from the fit at its optimum, and moves it elsewhere.</summary>
    [MethodImpl(Stage)]
    public static void Compute(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, TMemory result)
    {
        T cutoff = ProfiledLikelihood<T, TMemory>.Deviance(work, plan, regression, fit) + plan.Settings.IccCutoff;
        T lowest = T.MultiplyAdd(fit.Lambda, regression.LargestSize, 1), highest = lowest;
        T identified = Statuses.IsOk(fit.Status) * Less(1, regression.LargestSize), scanning = identified;
        for (double s = 1; s < 1e18 && T.Any(scanning); s *= Step)
        {
            T inside = scanning * Inside(work, plan, regression, ref fit, s, cutoff);
            lowest = Select(inside, Min(lowest, s), lowest);
            highest = Select(inside, Max(highest, s), highest);
            ProfiledLikelihood<T, TMemory>.SlopeRatio(work, plan, fit, out T penalty);
            scanning *= Not(Not(inside) * GlobalSearch<T, TMemory>.RisesForever(fit, penalty));
        }

        result[Field.IccLow] = Select(identified, Edge(work, plan, regression, ref fit, lowest, Max(lowest / Step, 1), cutoff), 0);
        result[Field.IccHigh] = Select(identified, Edge(work, plan, regression, ref fit, highest, highest * Step, cutoff), 1);
    }

    [MethodImpl(Stage)]
    private static T Edge(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, T inner, T outer, T cutoff)
    {
        for (int step = 0; step < Bisections; step++)
        {
            T middle = 0.5 * (inner + outer), inside = Inside(work, plan, regression, ref fit, middle, cutoff);
            inner = Select(inside, middle, inner);
            outer = Select(inside, outer, middle);
        }

        return (inner - 1) / (inner - 1 + regression.LargestSize);
    }

    [MethodImpl(Inline)]
    private static T Inside(TMemory work, in FitPlan plan, in Regression<T> regression, ref Fit<T> fit, T s, T cutoff)
    {
        ProfiledLikelihood<T, TMemory>.Evaluate(work, plan, regression, ref fit, (s - 1) / regression.LargestSize);
        return Less(ProfiledLikelihood<T, TMemory>.Deviance(work, plan, regression, fit), cutoff);
    }
}
