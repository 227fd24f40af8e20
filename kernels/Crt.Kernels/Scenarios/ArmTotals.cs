namespace Crt.Kernels;

internal readonly struct ArmTotalsLayout
{
    /// <summary>Sharing a total out costs each block the cube of the variables, so they must be few.</summary>
    private const int MostVariables = 8, MostSources = 16;

    public readonly Region Total, Sum, Floors, InversePivots, Maps, Mapped;

    public ArmTotalsLayout(ref Layout layout, SourceShape sources, FitSettings settings, int variables)
    {
        bool alike = sources.Events == 0 && sources.DrawnLoadings == 0;
        bool drawn = alike && sources.Count is > 0 and <= MostSources && variables <= MostVariables;
        int shared = drawn && settings.ReadsEachWithin ? variables : 0;
        Total = layout.Reserve(drawn ? Triangle.Length(variables) : 0);
        Sum = layout.Reserve(Triangle.Length(shared));
        Floors = layout.Reserve(shared);
        InversePivots = layout.Reserve(shared);
        Maps = layout.Reserve(3 * Sum.Length);
        Mapped = layout.Reserve(shared);
    }

    public bool AreDrawn
    {
        [MethodImpl(Inline)]
        get => Total.Length > 0;
    }

    /// <summary>Whether no block needs a W_i of its own.</summary>
    public bool Suffice
    {
        [MethodImpl(Inline)]
        get => Total.Length > Sum.Length;
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Where an arm's blocks share their loadings, the total of their W_i is one Wishart draw, on the sum of their
    /// N_i - 1. A fit reads nothing more of them. For a variance that does, the W_i are drawn given that total, so a
    /// seed gives the same estimates under every variance.
    /// </summary>
    internal static class ArmTotals
    {
        /// <summary>
        /// If the totals suffice, one block of each arm gets it all. Otherwise the W_i have been drawn on their own,
        /// and are moved to have those totals.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Run<TTape>(TMemory work, in SimulationPlan plan, TTape tape)
            where TTape : struct, ITape
        {
            var summaries = new Summaries(work, plan.Fit);
            Region total = plan.SummaryDraw.Arms.Total;
            bool suffice = plan.SummaryDraw.Arms.Suffice;
            Arm control = default, treated = default;
            T index = 0;
            for (int i = 0; i < plan.Fit.Blocks; i++, index += 1)
            {
                Summary summary = summaries[i];
                T df = Max(summary.Size - 1, 0);
                T ifTreated = summary.Arm * df;
                control.Add(index, df - ifTreated);
                treated.Add(index, ifTreated);
                Fill(summary.Within.Entries, suffice ? total.Length : 0, 0);
            }

            for (int arm = 0; arm < 2; arm++)
            {
                T df = arm == 0 ? control.Df : treated.Df;
                T member = arm == 0 ? control.Member : treated.Member;
                DrawTotal(work, plan, tape, arm, df, member);
                if (suffice)
                {
                    summaries.AddWithin(member, Part(work, total), total.Length);
                }
                else
                {
                    FindMap(work, plan, arm);
                }
            }

            if (!suffice)
            {
                ApplyMaps(work, plan);
            }
        }

        /// <summary>An arm takes the random numbers of a block beyond the last.</summary>
        [MethodImpl(Stage)]
        private static void DrawTotal<TTape>(TMemory work, in SimulationPlan plan, TTape tape, int arm, T df, T member)
            where TTape : struct, ITape
        {
            for (int index = plan.Shape.Sources.ConstantLoadings; index < plan.Shape.Sources.Loadings; index++)
            {
                TableEntry loading = ProgramTables<TTape>.Loading(plan.Shape, tape, index);
                TMemory values = work.At(plan.ValueOf(loading.Operand, 0));
                Part(work, plan.SummaryDraw.Loadings)[loading.Place] = values.Gather(member);
            }

            int sources = plan.Shape.Sources.Count;
            SummaryDraw.DrawNumbers(work, plan, plan.Fit.Blocks + arm, Triangle.Length(sources), sources);
            var factor = new BartlettFactor(Part(work, plan.SummaryDraw.Normals), sources, sources);
            factor.Draw(work, plan, plan.Fit.Blocks + arm, df, Part(work, plan.SummaryDraw.Uniforms));
            factor.CrossProducts(work, plan, df, new Triangular(Part(work, plan.SummaryDraw.Arms.Total)));
        }

        /// <summary>
        /// With R R' the Cholesky form of the arm's sum of W_i, the R^-1 W_i R^-T are independent of R. So the total's
        /// own factor can take its place: W_i becomes C W_i C', where C = R(total) R^-1 = L(total) sqrt(D(total) / D) L^-1.
        /// </summary>
        [MethodImpl(Stage)]
        private static void FindMap(TMemory work, in SimulationPlan plan, int arm)
        {
            ArmTotalsLayout layout = plan.SummaryDraw.Arms;
            var summaries = new Summaries(work, plan.Fit);
            var sum = new Triangular(Part(work, layout.Sum));
            for (int entry = 0; entry < layout.Sum.Length; entry++)
            {
                T own = 0;
                for (int i = 0; i < plan.Fit.Blocks; i++)
                {
                    own += T.IfEqual(summaries[i].Arm, arm, summaries[i].Within.Entries[entry], 0);
                }

                sum.Entries[entry] = own;
            }

            int order = plan.Fit.Varying + 1;
            var total = new Triangular(Part(work, layout.Total));
            TMemory inversePivots = Part(work, layout.InversePivots);
            TMemory floors = Part(work, layout.Floors);
            for (int j = 0; j < order; j++)
            {
                floors[j] = RegressionRows.Collinearity * sum[j, j];
            }

            // A variable that the W_i have no room for must leave its share of the total to those after it.
            Cholesky.Factor(sum, order, floors, inversePivots);
            for (int j = 0; j < order; j++)
            {
                floors[j] = Select(inversePivots[j], 0, double.MaxValue);
            }

            Cholesky.Factor(total, order, floors, Part(work, layout.Mapped));
            Triangular map = Map(work, plan, arm);
            for (int a = 0; a < order; a++)
            {
                for (int j = 0; j <= a; j++)
                {
                    T scale = T.Sqrt(Max(total[j, j], 0) * inversePivots[j]);
                    map[a, j] = j < a ? total[a, j] * scale : scale;
                }

                Cholesky.SolveUpper(sum, a + 1, map.Row(a), map.Row(a));
            }
        }

        [MethodImpl(Stage)]
        private static void ApplyMaps(TMemory work, in SimulationPlan plan)
        {
            var summaries = new Summaries(work, plan.Fit);
            Triangular ifControl = Map(work, plan, 0), ifTreated = Map(work, plan, 1), map = Map(work, plan, 2);
            TMemory mapped = Part(work, plan.SummaryDraw.Arms.Mapped);
            for (int i = 0; i < plan.Fit.Blocks; i++)
            {
                Triangular within = summaries[i].Within;
                for (int entry = 0; entry < plan.SummaryDraw.Arms.Total.Length; entry++)
                {
                    map.Entries[entry] = Select(summaries[i].Arm, ifTreated.Entries[entry], ifControl.Entries[entry]);
                }

                // C is lower-triangular, so a row of C W C' needs none of W's later rows, and can be written over its own.
                for (int a = plan.Fit.Varying; a >= 0; a--)
                {
                    for (int b = 0; b <= a; b++)
                    {
                        T entry = 0;
                        for (int k = 0; k <= a; k++)
                        {
                            entry = T.MultiplyAdd(map[a, k], within.Either(k, b), entry);
                        }

                        mapped[b] = entry;
                    }

                    for (int b = 0; b <= a; b++)
                    {
                        within[a, b] = Dot(map.Row(b), mapped, b + 1);
                    }
                }
            }
        }

        /// <summary>C for the controls, for the treated, and for the block at hand.</summary>
        [MethodImpl(Inline)]
        private static Triangular Map(TMemory work, scoped in SimulationPlan plan, int which) =>
            new(new Matrix(Part(work, plan.SummaryDraw.Arms.Maps), plan.SummaryDraw.Arms.Total.Length).Row(which));

        private struct Arm
        {
            /// <summary>The sum of N_i - 1, and one of the blocks that add to it.</summary>
            public T Df, Member;

            [MethodImpl(Inline)]
            public void Add(T block, T df)
            {
                Df += df;
                Member = Select(df, block, Member);
            }
        }
    }
}
