namespace Crt.Kernels;

internal readonly struct StrataLayout
{
    /// <summary>
    /// The values kept for each stratum: by arm, its clusters; and by arm, three sums of their contributions.
    /// </summary>
    public const int CountColumns = 2, CellColumns = 6;

    public readonly Region Counts, Cells;

    /// <summary>One model's results when adjusted for the strata, until the lanes that need them take them.</summary>
    public readonly Region Adjusted;

    public StrataLayout(ref Layout layout, FitSettings settings, int clusters, int resultLength)
    {
        long strata = settings.Has(FitFlags.Stratified) ? clusters : 0;
        Counts = layout.Reserve(strata * CountColumns);
        Cells = layout.Reserve(strata * CellColumns);
        Adjusted = layout.Reserve(strata > 0 ? resultLength : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>How a trial's clusters fall into strata and arms. All zeros for a trial without strata.</summary>
    internal struct StrataDesign
    {
        /// <summary>The strata that have a cluster, and those that have both arms.</summary>
        public T Count, Complete;

        /// <summary>The clusters of each arm in the strata that have both.</summary>
        public T Controls, Treated;

        /// <summary>
        /// Flags the lanes where some stratum has one arm, or the shares treated differ other than by the rounding of
        /// 1:1. The arms then differ in their mix of strata, and only a comparison within strata is sound.
        /// </summary>
        public T Irregular;

        /// <summary>Flags the lanes where no stratum has two clusters in each arm, as with pairs.</summary>
        public T AllSmall;

        /// <summary>The degrees of freedom that a comparison within strata leaves.</summary>
        public readonly T WithinDf
        {
            [MethodImpl(Inline)]
            get => Controls + Treated - Complete - 1;
        }
    }

    /// <summary>The number of clusters in each arm of each stratum.</summary>
    internal static class StrataCounts
    {
        private const int Control = 0, Treated = 1;

        /// <summary>Counts the clusters that the rows have.</summary>
        [MethodImpl(Stage)]
        public static void Tabulate(TMemory work, in FitPlan plan)
        {
            var rows = new Rows(work, plan);
            var summaries = new Summaries(work, plan);
            Matrix counts = Counts(work, plan);
            TMemory terms = new NormalEquations(work, plan).Scratch;
            counts.Clear(plan.Clusters);
            for (int i = 0; i < plan.Clusters; i++)
            {
                terms[Control] = rows[i].Present - rows[i].Arm;
                terms[Treated] = rows[i].Arm;
                counts.Add(summaries[i].Stratum, 0, terms, StrataLayout.CountColumns);
            }
        }

        /// <summary>
        /// There are two signs of 1:1. No stratum's arms differ by more than a cluster; and the strata's surpluses offset
        /// each other, to within two standard deviations of a sum with random signs. Without a given pi, it takes both.
        /// With a pi of 0.5, either will do, since clusters may have been lost.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Describe(TMemory work, in FitPlan plan, ref StrataDesign design)
        {
            Tabulate(work, plan);
            Matrix counts = Counts(work, plan);
            design = default;
            design.AllSmall = 1;

            // Rounding pi n to n1 puts pi strictly between (n1 - 1) / n and (n1 + 1) / n.
            T lowest = 0, highest = 1, least = 1, most = 0, surplus = 0, squares = 0, widest = 0;
            for (int s = 0; s < plan.Clusters; s++)
            {
                T n0 = counts[s, Control];
                T n1 = counts[s, Treated];
                T n = n0 + n1;
                T complete = Min(Min(n0, n1), 1);
                design.AllSmall *= Less(Min(n0, n1), 2);
                design.Count += Min(n, 1);
                design.Complete += complete;
                design.Controls += complete * n0;
                design.Treated += complete * n1;
                lowest = Select(n, Max((n1 - 1) / n, lowest), lowest);
                highest = Select(n, Min((n1 + 1) / n, highest), highest);
                least = Select(n, Min(n1 / n, least), least);
                most = Select(n, Max(n1 / n, most), most);
                surplus += n1 - n0;
                squares += (n1 - n0) * (n1 - n0);
                widest = Max(T.Abs(n1 - n0), widest);
            }

            // At 1:1 a stratum is as likely to be rounded up as down, whatever its size. At any other allocation its
            // size can decide, and the share treated then follows whatever else goes with size.
            T halves = Less(widest, 2), offset = Less(surplus * surplus, 4 * squares);
            T harmless = plan.Settings.Has(FitFlags.LargeStrata) ? 1
                : plan.Settings.Pi > 0 ? Equal<T>(plan.Settings.Pi, 0.5) * Max(halves, offset)
                : halves * offset;
            T differs = Select(harmless, Not(Less(lowest, highest)), Less(least, most));
            design.Irregular = Max(Less(design.Complete, design.Count), differs);
        }

        /// <summary>The clusters in a cluster's stratum.</summary>
        [MethodImpl(Inline)]
        public static T SizeOf(TMemory work, in FitPlan plan, int cluster)
        {
            T stratum = new Summaries(work, plan).StratumOf(cluster);
            return Counts(work, plan).Get(stratum, Control) + Counts(work, plan).Get(stratum, Treated);
        }

        /// <summary>The share of them that is treated.</summary>
        [MethodImpl(Stage)]
        public static T ShareTreated(TMemory work, in FitPlan plan, int cluster) =>
            Counts(work, plan).Get(new Summaries(work, plan).StratumOf(cluster), Treated) / SizeOf(work, plan, cluster);

        [MethodImpl(Inline)]
        private static Matrix Counts(TMemory work, scoped in FitPlan plan) =>
            new(Part(work, plan.Strata.Counts), StrataLayout.CountColumns);
    }
}
