namespace Crt.Kernels;

/// <summary>Consecutive replicates of a scenario, with their analysis.</summary>
internal sealed record ReplicateRange(ScenarioProgram Program, SimulationPlan Plan, int First, int Count)
{
    public ModelList Models => Plan.Fit.Settings.Models;

    public ReplicateRange Skip(int done) => this with { First = First + done, Count = Count - done };

    /// <summary>The family's plan for so many replicates side by side.</summary>
    public TFamily PlanOf<TFamily>(int lanes) where TFamily : unmanaged, IFamily<TFamily> =>
        TFamily.Plan(Plan.Fit, Plan.Length, DrawnCells.Room(Plan, lanes));
}
