namespace Crt.Kernels;

/// <summary>Sums over one replicate's clusters, all given the same arm.</summary>
internal readonly record struct ArmSums(
    FitStatus Status,
    double Clusters,
    double SumOfMeans,
    double Individuals,
    double Total);

/// <summary>Draws replicates twice from the same random numbers, once untreated and once treated.</summary>
internal sealed class PotentialOutcomes(
    ScenarioProgram program, SimulationPlan plan, double first, ArmSums[] control, ArmSums[] treated) : ILaneWork
{
    /// <summary>Fills the arrays, whose length must be a multiple of 8.</summary>
    public void Draw() => LaneWidths.Run(CpuBackend.WidthWithinBudget(LaneWidths.Widest, plan.Length), this);

    [MethodImpl(Stage)]
    void ILaneWork.Run<T>()
    {
        using var work = new Workspace<T>(plan.Length);
        for (int done = 0; done < control.Length; done += T.Width)
        {
            for (int arm = 0; arm < 2; arm++)
            {
                T status = TrialDraw<T, SpanMemory<T>, ArrayTape>.Summaries(
                    work.Memory,
                    plan,
                    new ArrayTape(program),
                    T.Indices + (first + done),
                    arm);
                var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work.Memory, plan.Fit);
                T origin = Kernel<T, SpanMemory<T>>.Summaries.Origin(work.Memory, plan.Fit)[plan.Fit.Covariates];
                T clusters = 0, means = 0, individuals = 0, total = 0;
                for (int i = 0; i < plan.Fit.Clusters; i++)
                {
                    T size = summaries[i].Size;
                    T mean = Select(size, origin + summaries[i].Means[plan.Fit.Covariates], 0);
                    clusters += Min(size, 1);
                    means += mean;
                    individuals += size;
                    total += size * mean;
                }

                for (int lane = 0; lane < T.Width; lane++)
                {
                    (arm == 0 ? control : treated)[done + lane] = new ArmSums(
                        (FitStatus)(int)T.Element(status, lane),
                        T.Element(clusters, lane),
                        T.Element(means, lane),
                        T.Element(individuals, lane),
                        T.Element(total, lane));
                }
            }
        }
    }
}
