namespace Crt.Kernels;

/// <summary>Randomizes clusters to arms, writing each summary's stratum number and arm.</summary>
internal static class Assignment<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Strata are found by search and pairs by comparing all clusters, so their number is limited.</summary>
    public const int MostStrata = 5000;

    /// <summary>Assigns by the scenario's scheme, and returns each lane's status.</summary>
    [MethodImpl(Stage)]
    public static T Run(TMemory work, in SimulationPlan plan)
    {
        int m = plan.Fit.Clusters, length = plan.Fit.SummaryLength;
        TMemory summary = work.At(plan.Fit.Summaries), uniforms = work.At(plan.Uniforms), generator = work.At(plan.Generator);
        bool independent = plan.Shape.Scheme == Scheme.Bernoulli;
        if (independent)
        {
            Distributions<T, TMemory>.FillUniform(generator, Generator.AssignmentStream, 0, 1, plan.ClusterLength, uniforms);
        }

        for (int i = 0; i < m; i++, summary = summary.At(length))
        {
            summary[Summary.Size] = 1;
            summary[Summary.Stratum] = 0;
            summary[Summary.Arm] = independent ? Less(uniforms[i], plan.Shape.Pi) : 0;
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
        int m = plan.Fit.Clusters;
        TMemory uniforms = work.At(plan.Uniforms);
        Distributions<T, TMemory>.FillUniform(work.At(plan.Generator), Generator.RoundingStream, 0, 1, plan.ClusterLength, uniforms);
        T pi = plan.Shape.Pi, status = 0;
        Count(work, plan);
        bool varying = plan.Shape.Pi == 0;
        if (varying)
        {
            status = Statuses.Fail(status, TabulateShares(work, plan), FitStatus.NotFinite);
        }

        // A fractional number to treat is rounded at random, which keeps each cluster's probability at pi.
        TMemory tables = work.At(plan.Tables);
        for (int s = 0; s < m; s++)
        {
            T share = varying ? tables[2 * s + 1] : pi;
            tables[2 * s + 1] = T.Floor(tables[2 * s] * share + uniforms[s]);
        }

        Sample(work, plan, 0);
        return status;
    }

    /// <summary>Re-assigns the clusters that are present, keeping the number treated in each stratum.</summary>
    [MethodImpl(Inline)]
    public static void Permute(TMemory work, in SimulationPlan plan, int permutation)
    {
        Count(work, plan);
        Sample(work, plan, permutation);
    }

    /// <summary>Numbers the strata from 0: by first appearance, or for pairs by rank.</summary>
    [MethodImpl(Stage)]
    private static T NumberStrata(TMemory work, in SimulationPlan plan)
    {
        int m = plan.Fit.Clusters;
        TMemory keys = work.At(plan.ClusterRegister(Instruction.StratumRegister)), seen = work.At(plan.Tables);
        T count = 0, status = 0;
        for (int i = 0; i < m; i++)
        {
            T key = keys[i], number = count;
            status = Statuses.Fail(status, Not(IsFinite(key)), FitStatus.NotFinite);
            if (plan.Shape.Scheme == Scheme.Matched)
            {
                for (int j = 0; j < m; j++)
                {
                    number += j < i ? Not(Less(key, keys[j])) : Less(keys[j], key);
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

            work[plan.Fit.Summaries + i * plan.Fit.SummaryLength + Summary.Stratum] = number;
        }

        return status;
    }

    /// <summary>Tabulates each stratum's clusters and how many of them are treated.</summary>
    [MethodImpl(Stage)]
    private static void Count(TMemory work, in SimulationPlan plan)
    {
        TMemory tables = work.At(plan.Tables), terms = work.At(plan.Fit.Scratch), summary = work.At(plan.Fit.Summaries);
        for (int e = 2 * plan.Fit.Clusters - 1; e >= 0; e--)
        {
            tables[e] = 0;
        }

        for (int i = 0; i < plan.Fit.Clusters; i++, summary = summary.At(plan.Fit.SummaryLength))
        {
            terms[0] = Min(summary[Summary.Size], 1);
            terms[1] = terms[0] * summary[Summary.Arm];
            tables.Accumulate(2 * summary[Summary.Stratum], terms, 2);
        }
    }

    /// <summary>Puts each stratum's pi in place of its number treated, and counts the clusters whose pi is NaN.</summary>
    [MethodImpl(Stage)]
    private static T TabulateShares(TMemory work, in SimulationPlan plan)
    {
        TMemory shares = work.At(plan.ClusterRegister(plan.Shape.PiRegister)), summary = work.At(plan.Fit.Summaries);
        T invalid = 0;
        for (int i = 0; i < plan.Fit.Clusters; i++, summary = summary.At(plan.Fit.SummaryLength))
        {
            T valid = IsFinite(shares[i]);
            invalid += Not(valid);
            work.At(plan.Tables + 1).Scatter(2 * summary[Summary.Stratum], Select(valid, shares[i], 0));
        }

        return invalid;
    }

    /// <summary>Treats each cluster with probability (places left) / (clusters left) in its stratum.</summary>
    [MethodImpl(Stage)]
    private static void Sample(TMemory work, in SimulationPlan plan, int permutation)
    {
        TMemory tables = work.At(plan.Tables), uniforms = work.At(plan.Uniforms), summary = work.At(plan.Fit.Summaries);
        Distributions<T, TMemory>.FillUniform(work.At(plan.Generator), Generator.AssignmentStream, permutation, 1, plan.ClusterLength, uniforms);
        for (int i = 0; i < plan.Fit.Clusters; i++, summary = summary.At(plan.Fit.SummaryLength))
        {
            T index = 2 * summary[Summary.Stratum], clusters = tables.Gather(index), places = tables.At(1).Gather(index);
            T present = Min(summary[Summary.Size], 1), arm = present * Less(uniforms[i] * clusters, places);
            summary[Summary.Arm] = arm;
            tables.Scatter(index, clusters - present);
            tables.At(1).Scatter(index, places - arm);
        }
    }
}
