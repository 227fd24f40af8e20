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
    internal readonly struct PermutationTest
    {
        /// <summary>How many assignments are possible, in the lanes that go through them all; else 0.</summary>
        private readonly T exact;

        /// <summary>Each lane's last pass.</summary>
        private readonly T last;

        [MethodImpl(Inline)]
        public PermutationTest(TMemory work, in SimulationPlan plan)
        {
            T possible = Assignment.Possible(work, plan);
            exact = T.IfLess(possible, plan.Fit.Settings.Permutations + 2.0, possible, 0);
            last = Select(exact, exact, plan.Fit.Settings.Permutations);
        }

        /// <summary>The test of linear models.</summary>
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in SimulationPlan plan)
        {
            var test = new PermutationTest(work, plan);
            var task = default(FitTask);
            for (int pass = 0; test.Assign(work, plan, pass); pass++)
            {
                for (int slot = 0; slot < plan.Fit.Settings.Models.Count; slot++)
                {
                    TrialAnalysis.TurnTo(work, plan.Fit, slot, 0, ref task);
                    TrialAnalysis.Estimate(work, plan.Fit, ref task, Depth.Statistic, Permuted(work, plan));
                    test.Count(work, plan, pass, slot);
                }
            }
        }

        /// <summary>Where a model's results under the current assignment go.</summary>
        [MethodImpl(Inline)]
        public static Result Permuted(TMemory work, scoped in SimulationPlan plan) =>
            new(Part(work, plan.Permutation.Permuted));

        /// <summary>Sets the arms for a pass, or returns false if every lane is done.</summary>
        [MethodImpl(Inline)]
        public bool Assign(TMemory work, in SimulationPlan plan, int pass)
        {
            bool needed = pass <= T.Largest(last);
            if (needed && pass > 0)
            {
                Assignment.Permute(work, plan, pass, exact);
            }

            return needed;
        }

        /// <summary>Counts a model's statistic. Among all the assignments, the observed one comes again.</summary>
        [MethodImpl(Inline)]
        public void Count(TMemory work, in SimulationPlan plan, int pass, int slot)
        {
            Result permuted = Permuted(work, plan);
            Result result = Result.Of(work, plan.Fit, slot);
            TMemory observed = Part(work, plan.Permutation.Observed);
            T statistic = Studentized<T>.Statistic(permuted.Status, permuted.Estimate, permuted.RobustVariance);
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
