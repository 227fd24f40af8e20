using Scalar = Crt.Kernels.Kernel<Crt.Kernels.Lane1, Crt.Kernels.SpanMemory<Crt.Kernels.Lane1>>;

namespace Crt.Kernels;

/// <summary>
/// What one cluster gives to CR2 for one coefficient: the corrected weights g of its whitened rows, and those rows
/// weighted by g, which is h. A test of several coefficients at once takes its degrees of freedom from these.
/// </summary>
internal sealed record SandwichParts(double[] Weights, double[] Projection)
{
    /// <summary>
    /// Fits the settings' first model to an unstratified trial, and gives each cluster's parts for each column.
    /// </summary>
    public static IEnumerable<SandwichParts[]> Of(TrialRows trial, FitSettings settings, int[] columns)
    {
        var source = new RowSource([trial], trial.Columns.Length - 1);
        FitPlan plan = source.Plan(settings, 0);
        using var work = new Workspace<Lane1>(plan.Length);
        using var tile = new Workspace<Lane1>();
        source.Load([0], plan, work.Span, tile);
        var task = default(Scalar.FitTask);
        var fit = default(Scalar.Fit);
        Scalar.TrialAnalysis.TurnTo(work.Memory, plan, 0, 0, ref task);
        Scalar.ModelFit.Run(work.Memory, plan, task.Regression, task.Model, Absorbed.Nothing, ref fit);

        Scalar.Sandwich.Begin(work.Memory, plan, fit);
        double[][] directions = Array.ConvertAll(columns, column => Direction(work.Memory, plan, fit.Design, column));
        for (int i = 0; i < plan.Clusters; i++)
        {
            int count = Scalar.ClusterRows.Whiten(work.Memory, plan, task.Regression, fit, i);
            Lane1 inflation = Scalar.Woodbury.Inflation(new Scalar.Rows(work.Memory, plan)[i].Size, fit.Lambda);
            yield return Array.ConvertAll(
                directions,
                direction => Corrected(work.Memory, plan, fit.Design, count, inflation, direction));
        }
    }

    /// <summary>D^-1/2 L^-1 e, with e the column's unit vector.</summary>
    private static double[] Direction(SpanMemory<Lane1> work, in FitPlan plan, Design design, int column)
    {
        var equations = new Scalar.NormalEquations(work, plan);
        Scalar.Fill(equations.Scratch, design.Columns, 0);
        equations.Scratch[column] = 1;
        Scalar.Cholesky.SolveLower(equations.Factor, design.Columns, equations.Scratch);
        double[] direction = new double[design.Columns];
        for (int j = 0; j < design.Columns; j++)
        {
            direction[j] = (equations.Scratch[j] * Scalar.ClusterRows.Scales(work, plan)[j]).Value;
        }

        return direction;
    }

    private static SandwichParts Corrected(
        SpanMemory<Lane1> work, in FitPlan plan, Design design, int count, Lane1 inflation, double[] direction)
    {
        Scalar.Matrix rows = Scalar.ClusterRows.Of(work, plan, design);
        SpanMemory<Lane1> weights = Scalar.Part(work, plan.Sandwich.Weights);
        Scalar.Fill(weights, count, 0);
        for (int r = 0; r < count; r++)
        {
            for (int j = 0; j < design.Columns; j++)
            {
                weights[r] += rows[r, j] * direction[j];
            }
        }

        Scalar.Sandwich.Correct(work, plan, design, count, inflation, byRoot: true);
        var parts = new SandwichParts(new double[count], new double[design.Columns]);
        for (int r = 0; r < count; r++)
        {
            parts.Weights[r] = weights[r].Value;
            for (int j = 0; j < design.Columns; j++)
            {
                parts.Projection[j] += (weights[r] * rows[r, j]).Value;
            }
        }

        return parts;
    }
}
