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
    /// The Monte Carlo randomization test of no effect, for each lane's simulated trial. It scrambles the arms.
    /// </summary>
    internal static class PermutationTest
    {
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in SimulationPlan plan)
        {
            var permuted = new Result(Part(work, plan.Permutation.Permuted));
            TMemory observed = Part(work, plan.Permutation.Observed);
            int permutations = plan.Fit.Settings.Permutations;
            var task = default(FitTask);

            // Pass 0 is the observed assignment, which counts as one of the B + 1.
            for (int pass = 0; pass <= permutations; pass++)
            {
                if (pass > 0)
                {
                    Assignment.Permute(work, plan, pass);
                }

                for (int slot = 0; slot < plan.Fit.Settings.Models.Count; slot++)
                {
                    TrialAnalysis.TurnTo(work, plan.Fit, slot, 0, ref task);
                    TrialAnalysis.Estimate(work, plan.Fit, ref task, Depth.Statistic, permuted);
                    T statistic = Studentized<T>.Statistic(permuted.Status, permuted.Estimate, permuted.RobustVariance);
                    observed[slot] = pass == 0 ? statistic : observed[slot];

                    Result result = Result.Of(work, plan.Fit, slot);
                    T count = (pass == 0 ? 0 : result.PermutationP) + Studentized<T>.IsAsExtreme(statistic, observed[slot]);
                    result.PermutationP = pass == permutations ? count / (permutations + 1) : count;
                }
            }
        }
    }
}
