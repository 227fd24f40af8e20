namespace Crt.Kernels;

/// <summary>The randomization test's statistic, and when a re-assignment counts against the observed one.</summary>
internal static class Studentized<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>
    /// The squared t statistic. One that cannot be computed is the most extreme, which keeps the test's level.
    /// </summary>
    [MethodImpl(Inline)]
    public static T Statistic(T status, T estimate, T variance) =>
        Select(Statuses.IsOk(status) * Less(0, variance), Min(estimate * estimate / variance, 1e18), 1e18);

    /// <summary>Ties count, and so do ties but for rounding, such as the mirror image of the observed assignment.</summary>
    [MethodImpl(Inline)]
    public static T IsAsExtreme(T statistic, T observed) => Not(Less(statistic, observed * (1 - 1e-8) - 1e-16));
}

internal readonly struct PermutationLayout
{
    /// <summary>One model's results under a re-assignment, and each model's observed statistic.</summary>
    public readonly Region Permuted, Observed;

    public PermutationLayout(ref Layout layout, FitSettings settings)
    {
        Permuted = layout.Reserve(settings.Permutations > 0 ? Field.Count : 0);
        Observed = layout.Reserve(settings.Permutations > 0 ? settings.Models.Count : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The randomization test of no effect, for each lane's simulated trial. It scrambles the arms. Pass 0 is the observed
    /// assignment, and B random ones follow; or if there are no more than B + 1, all of them do.
    /// </summary>
    internal static class PermutationTest
    {
        [MethodImpl(Stage)]
        public static void Run<TFamily>(TMemory work, in SimulationPlan plan, in TFamily family)
            where TFamily : unmanaged, IFamily<TFamily>
        {
            // How many assignments are possible, in the lanes that go through them all, and each lane's last pass.
            T possible = Assignment.Possible(work, plan);
            T exact = T.IfLess(possible, plan.Fit.Settings.Permutations + 2.0, possible, 0);
            T last = Select(exact, exact, plan.Fit.Settings.Permutations);
            var permuted = new Result(Part(work, plan.Permutation.Permuted));
            for (int pass = 0; pass <= T.Largest(last); pass++)
            {
                if (pass > 0)
                {
                    Assignment.Permute(work, plan, pass, exact);
                }

                var task = default(FitTask);
                for (int slot = 0; slot < plan.Fit.Settings.Models.Count; slot++)
                {
                    TFamily.Estimate(work, plan.Fit, family, slot, 0, Depth.Statistic, ref task, permuted);
                    T statistic = Studentized<T>.Statistic(permuted.Status, permuted.Estimate, permuted.RobustVariance);
                    Count(work, plan, pass, slot, statistic, exact, last);
                }
            }
        }

        /// <summary>Counts a model's statistic. Among all the assignments, the observed one comes again.</summary>
        [MethodImpl(Inline)]
        private static void Count(TMemory work, in SimulationPlan plan, int pass, int slot, T statistic, T exact, T last)
        {
            Result result = Result.Of(work, plan.Fit, slot);
            TMemory observed = Part(work, plan.Permutation.Observed);
            if (pass == 0)
            {
                observed[slot] = statistic;
                result.PermutationP = Select(exact, 0, 1);
                return;
            }

            T count = result.PermutationP + Studentized<T>.IsAsExtreme(statistic, observed[slot]);
            T share = count / Select(exact, exact, last + 1);
            result.PermutationP = T.IfLess(pass, last, count, T.IfEqual(pass, last, share, result.PermutationP));
        }
    }
}
