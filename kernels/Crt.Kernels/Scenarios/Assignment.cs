namespace Crt.Kernels;

internal readonly struct AssignmentLayout
{
    /// <summary>What is kept for each stratum: its clusters, and how many of them are to be treated.</summary>
    public const int Clusters = 0, Places = 1, Columns = 2;

    public readonly Region Uniforms, Strata;

    public AssignmentLayout(ref Layout layout, ProgramShape shape, FitSettings settings, int clusters)
    {
        bool counts = shape.Scheme != Scheme.Bernoulli || shape.PoolSize > 0 || settings.Permutations > 0;
        Uniforms = layout.Reserve(SimulationPlan.WholeFours(clusters));
        Strata = layout.Reserve(counts ? (long)Columns * clusters : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Randomizes clusters to arms, writing the stratum number and the arm in each one's first block.</summary>
    internal static class Assignment
    {
        /// <summary>Strata are found by search and pairs by comparing all clusters, so their number is limited.</summary>
        public const int MostStrata = 5000;

        /// <summary>Assigns by the scenario's scheme, and returns each lane's status.</summary>
        [MethodImpl(Stage)]
        public static T Run(TMemory work, in SimulationPlan plan)
        {
            var summaries = new Summaries(work, plan.Fit);
            bool independent = plan.Shape.Scheme == Scheme.Bernoulli;
            TMemory uniforms = independent ? Uniforms(work, plan, Generator.AssignmentStream, 0) : work;
            T pi = plan.Shape.Pi;
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                Summary summary = summaries[Blocks.Of(i)];
                summary.Stratum = 0;
                summary.Arm = independent ? Less(uniforms[i], pi) : 0;
                if (!independent)
                {
                    summary.Size = 1;
                }
            }

            if (independent)
            {
                return 0;
            }

            T status = plan.Shape.Scheme == Scheme.Complete ? 0 : NumberStrata(work, plan);
            T later = WithinStrata(work, plan);
            return Select(status, status, later);
        }

        /// <summary>Treats a share pi of each stratum, given summaries with a size and a stratum number.</summary>
        [MethodImpl(Stage)]
        public static T WithinStrata(TMemory work, in SimulationPlan plan)
        {
            TMemory uniforms = Uniforms(work, plan, Generator.RoundingStream, 0);
            Count(work, plan);
            bool varying = plan.Shape.Pi == 0;
            T invalid = varying ? TabulateShares(work, plan) : 0;

            // A fractional number to treat is rounded at random, which keeps each cluster's probability at pi.
            Matrix strata = Strata(work, plan);
            for (int s = 0; s < plan.Fit.Clusters; s++)
            {
                T share = varying ? strata[s, AssignmentLayout.Places] : plan.Shape.Pi;
                strata[s, AssignmentLayout.Places] = T.Floor(strata[s, AssignmentLayout.Clusters] * share + uniforms[s]);
            }

            Sample(work, plan, 0, 0);
            return Statuses.Fail<T>(0, invalid, FitStatus.NotFinite);
        }

        /// <summary>
        /// Re-assigns the clusters that are present, keeping the number treated in each stratum. Where the count of such
        /// assignments is given, and not 0, permutations 1, 2, ... go through them in order. Elsewhere they are random.
        /// </summary>
        [MethodImpl(Inline)]
        public static void Permute(TMemory work, in SimulationPlan plan, int permutation, T assignments)
        {
            Count(work, plan);
            Sample(work, plan, permutation, assignments);
        }

        /// <summary>The count of assignments that keep each stratum's number treated: 1 over the chance of this one.</summary>
        [MethodImpl(Stage)]
        public static T Possible(TMemory work, in SimulationPlan plan)
        {
            Count(work, plan);
            var summaries = new Summaries(work, plan.Fit);
            T possible = 1;
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                Summary summary = summaries[Blocks.Of(i)];
                var left = new StratumLeft(Strata(work, plan), summary);
                possible *= Select(summary.Size, left.Clusters / left.In(summary.Arm), 1);
                left.Take(Strata(work, plan), summary);
            }

            return T.Floor(possible + 0.5);
        }

        /// <summary>Numbers the strata from 0: by first appearance, or for pairs by rank.</summary>
        [MethodImpl(Stage)]
        private static T NumberStrata(TMemory work, in SimulationPlan plan)
        {
            var summaries = new Summaries(work, plan.Fit);
            TMemory keys = work.At(plan.BlockRegister(Instruction.StratumRegister));
            TMemory seen = Part(work, plan.Assignment.Strata);
            T count = 0, status = 0;
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                T key = keys[Blocks.Of(i)];
                T number = count;
                status = Statuses.Fail(status, Not(IsFinite(key)), FitStatus.NotFinite);
                if (plan.Shape.Scheme == Scheme.Matched)
                {
                    for (int j = 0; j < plan.Fit.Clusters; j++)
                    {
                        T other = keys[Blocks.Of(j)];
                        number += j < i ? Not(Less(key, other)) : Less(other, key);
                    }

                    number = T.Floor(number * 0.5);
                }
                else
                {
                    for (int s = T.Largest(count) - 1; s >= 0; s--)
                    {
                        number = T.IfEqual(seen[s], key, Min(s, number), number);
                    }

                    seen.Scatter(number, key);
                    status = Statuses.Fail(status, Equal(number, MostStrata), FitStatus.TooManyStrata);
                    count = Min(Max(count, number + 1), MostStrata);
                }

                summaries[Blocks.Of(i)].Stratum = number;
            }

            return status;
        }

        /// <summary>Tabulates each stratum's clusters and how many of them are treated.</summary>
        [MethodImpl(Stage)]
        private static void Count(TMemory work, in SimulationPlan plan)
        {
            var summaries = new Summaries(work, plan.Fit);
            Matrix strata = Strata(work, plan);
            TMemory terms = new NormalEquations(work, plan.Fit).Scratch;
            strata.Clear(plan.Fit.Clusters);
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                T present = Min(summaries[Blocks.Of(i)].Size, 1);
                terms[AssignmentLayout.Clusters] = present;
                terms[AssignmentLayout.Places] = present * summaries[Blocks.Of(i)].Arm;
                strata.Add(summaries[Blocks.Of(i)].Stratum, 0, terms, AssignmentLayout.Columns);
            }
        }

        /// <summary>
        /// Puts each stratum's pi in place of its number treated, and counts the clusters whose pi is NaN.
        /// </summary>
        [MethodImpl(Stage)]
        private static T TabulateShares(TMemory work, in SimulationPlan plan)
        {
            var summaries = new Summaries(work, plan.Fit);
            T invalid = 0;
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                T share = work[plan.ValueOf(plan.Shape.VaryingPi, Blocks.Of(i))], valid = IsFinite(share);
                invalid += Not(valid);
                Strata(work, plan).Set(summaries[Blocks.Of(i)].Stratum, AssignmentLayout.Places, Select(valid, share, 0));
            }

            return invalid;
        }

        /// <summary>
        /// Treats each cluster with probability (places left) / (clusters left) in its stratum. That is also the share of
        /// the remaining assignments that treat it, and those come first in their order.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Sample(TMemory work, in SimulationPlan plan, int permutation, T assignments)
        {
            var summaries = new Summaries(work, plan.Fit);
            Matrix strata = Strata(work, plan);
            TMemory uniforms = Uniforms(work, plan, Generator.AssignmentStream, permutation);
            bool inOrder = T.Any(assignments);
            T rank = Min(permutation, assignments) - 1;
            for (int i = 0; i < plan.Fit.Clusters; i++)
            {
                Summary summary = summaries[Blocks.Of(i)];
                var left = new StratumLeft(strata, summary);
                T treated = Less(uniforms[i] * left.Clusters, left.Places);
                if (inOrder)
                {
                    T treating = Select(summary.Size, assignments * left.Places / left.Clusters, 0);
                    treated = Select(assignments, Less(rank, treating), treated);
                    rank -= Select(treated, 0, treating);
                    assignments = Select(treated, treating, assignments - treating);
                }

                summary.Arm = Min(summary.Size, 1) * treated;
                left.Take(strata, summary);
            }
        }

        /// <summary>One uniform for each cluster or stratum.</summary>
        [MethodImpl(Inline)]
        private static TMemory Uniforms(TMemory work, scoped in SimulationPlan plan, int stream, int permutation)
        {
            TMemory uniforms = Part(work, plan.Assignment.Uniforms);
            Distributions<T, TMemory>.FillUniform(
                work.At(plan.Generator),
                stream,
                permutation,
                1,
                plan.ClusterLength,
                uniforms);
            return uniforms;
        }

        [MethodImpl(Inline)]
        private static Matrix Strata(TMemory work, scoped in SimulationPlan plan) =>
            new(Part(work, plan.Assignment.Strata), AssignmentLayout.Columns);

        /// <summary>What a cluster's stratum has yet to assign, that cluster included.</summary>
        private readonly struct StratumLeft
        {
            public readonly T Clusters, Places;

            [MethodImpl(Inline)]
            public StratumLeft(Matrix strata, Summary summary)
            {
                Clusters = strata.Get(summary.Stratum, AssignmentLayout.Clusters);
                Places = strata.Get(summary.Stratum, AssignmentLayout.Places);
            }

            [MethodImpl(Inline)]
            public T In(T arm) => Select(arm, Places, Clusters - Places);

            /// <summary>Leaves the rest to the clusters after this one, which has its arm.</summary>
            [MethodImpl(Inline)]
            public void Take(Matrix strata, Summary summary)
            {
                T present = Min(summary.Size, 1);
                strata.Set(summary.Stratum, AssignmentLayout.Clusters, Clusters - present);
                strata.Set(summary.Stratum, AssignmentLayout.Places, Places - present * summary.Arm);
            }
        }
    }
}
