namespace Crt.Kernels;

/// <summary>Draws one trial per lane, as far as its blocks' summaries.</summary>
internal static class TrialDraw<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    /// <summary>As a forced arm: none, so the scenario's scheme assigns.</summary>
    private const int Randomized = -1;

    /// <summary>The whole pipeline: draw, reduce, fit, variance, and the randomization test.</summary>
    [MethodImpl(Inline)]
    public static void Simulate<TFamily>(TMemory work, in SimulationPlan plan, in TFamily family, TTape tape, T replicate)
        where TFamily : unmanaged, IFamily<TFamily>
    {
        T status = TFamily.Draw(work, plan, family, tape, replicate);
        Kernel<T, TMemory>.TrialAnalysis.Run(work, plan.Fit, family, status);
        if (plan.Fit.Settings.Permutations > 0)
        {
            Kernel<T, TMemory>.PermutationTest.Run(work, plan, family);
        }
    }

    /// <summary>Writes the summaries and returns each lane's status.</summary>
    [MethodImpl(Stage)]
    public static T Summaries(TMemory work, in SimulationPlan plan, TTape tape, T replicate, int forcedArm = Randomized)
    {
        Philox<T, TMemory>.Seed(work.At(plan.Generator), plan.Seed, replicate);
        if (plan.Shape.PoolSize > 0)
        {
            return Resampling<T, TMemory, TTape>.Run(work, plan, tape);
        }

        T status = Clusters(work, plan, tape, forcedArm);
        if (plan.Shape.Route == Route.Summaries)
        {
            status = plan.Shape.Observed == 0 ? status : Kernel<T, TMemory>.Dropout.Thin(work, plan, status);
            DescribeVariables(work, plan, tape);
            CopyMeans(work, plan, tape, 0);
            Kernel<T, TMemory>.SummaryDraw.Run(work, plan, tape);
        }
        else
        {
            Rows(work, plan, tape);
            BlockCovariates(work, plan, tape);
        }

        return status;
    }

    /// <summary>
    /// Fills the cluster and block registers, with the generator seeded. An invalid size fails its lane and becomes 0.
    /// </summary>
    [MethodImpl(Stage)]
    public static T Clusters(TMemory work, in SimulationPlan plan, TTape tape, int forcedArm = Randomized)
    {
        for (int c = 0; c < plan.Shape.Constants; c++)
        {
            work[plan.Constants + c] = tape.Constant(c);
        }

        int m = plan.Fit.Blocks;
        var all = default(Tile);
        all.Blocks = m;
        Interpreter<T, TMemory, TTape>.Run(work, plan, tape, 0, plan.Shape.BeforeAssignment, all);
        T status = forcedArm == Randomized ? Kernel<T, TMemory>.Assignment.Run(work, plan) : 0;
        var summaries = new Kernel<T, TMemory>.Summaries(work, plan.Fit);
        TMemory arms = work.At(plan.BlockRegister(Instruction.ArmRegister));
        for (int i = 0; i < m; i++)
        {
            arms[i] = forcedArm == Randomized ? summaries[i].Arm : forcedArm;
        }

        Interpreter<T, TMemory, TTape>.Run(
            work, plan, tape, plan.Shape.BeforeAssignment, plan.Shape.BeforeIndividuals, all);
        TMemory sizes = work.At(plan.BlockRegister(Instruction.SizeRegister));
        T invalid = 0, beyond = plan.Shape.Capacity + 1;
        for (int i = 0; i < m; i++)
        {
            T size = sizes[i];
            T valid = T.IfEqual(size, T.Floor(T.Abs(size)), Less(size, beyond), 0);
            invalid += Not(valid);
            size = Select(valid, size, 0);
            sizes[i] = size;
            summaries[i].Size = size;
        }

        return Statuses.Fail(status, invalid, FitStatus.InvalidSize);
    }

    /// <summary>Fills the individual registers for the tile that starts at a block.</summary>
    [MethodImpl(Inline)]
    public static void Individuals(TMemory work, in SimulationPlan plan, TTape tape, int first, ref Tile tile)
    {
        int left = plan.Fit.Blocks - first;
        tile.First = first;
        tile.Blocks = left < plan.TileBlocks ? left : plan.TileBlocks;
        T largest = 1;
        for (int i = 0; i < tile.Blocks; i++)
        {
            largest = Max(work[plan.BlockRegister(Instruction.SizeRegister) + first + i], largest);
        }

        tile.LargestSize = T.Largest(largest);
        int observed = SimulationPlan.WholeFours(tile.LargestSize);
        tile.Stride = plan.Shape.Population > 0 ? SimulationPlan.WholeFours(plan.Shape.Population) : observed;
        tile.ObservedRows = tile.Blocks == 1 ? observed : tile.Stride;
        Interpreter<T, TMemory, TTape>.Run(work, plan, tape, plan.Shape.BeforeIndividuals, plan.Shape.Instructions, tile);
    }

    /// <summary>
    /// Fills the individual registers for a tile, with the rows that have an outcome first, and sets their sizes.
    /// </summary>
    [MethodImpl(Inline)]
    public static void ObservedRows(TMemory work, in SimulationPlan plan, TTape tape, int first, ref Tile tile)
    {
        Individuals(work, plan, tape, first, ref tile);
        if (first == 0)
        {
            DescribeVariables(work, plan, tape);
        }

        if (plan.Shape.Observed != 0)
        {
            Kernel<T, TMemory>.Dropout.CloseGaps(work, plan, tile);
        }
    }

    [MethodImpl(Inline)]
    private static void Rows(TMemory work, in SimulationPlan plan, TTape tape)
    {
        var tile = default(Tile);
        for (int first = 0; first < plan.Fit.Blocks; first += plan.TileBlocks)
        {
            ObservedRows(work, plan, tape, first, ref tile);
            Summarize(work, plan, tile);
        }
    }

    /// <summary>Writes which covariates vary, and takes the origin from the first values that were drawn.</summary>
    [MethodImpl(Stage)]
    private static void DescribeVariables(TMemory work, in SimulationPlan plan, TTape tape)
    {
        TMemory origin = Kernel<T, TMemory>.Summaries.Origin(work, plan.Fit);
        TMemory varying = Kernel<T, TMemory>.Part(work, plan.Fit.Input.VaryingCovariates);
        for (int index = 0; index <= plan.Fit.Covariates; index++)
        {
            TableEntry variable = ProgramTables<TTape>.Variable(plan.Shape, tape, index);
            T value = work[plan.ValueOf(variable.Operand, 0)];
            origin[variable.Place] = Select(IsFinite(value), value, 0);
            if (index < plan.Fit.Input.VaryingCovariates.Length)
            {
                varying[index] = variable.Place;
            }
        }
    }

    /// <summary>A covariate that is the same throughout a block is its own mean.</summary>
    [MethodImpl(Inline)]
    public static void BlockCovariates(TMemory work, in SimulationPlan plan, TTape tape) =>
        CopyMeans(work, plan, tape, plan.Fit.Varying + 1);

    /// <summary>Takes the variables' means from shared registers, from one of the table's entries on.</summary>
    [MethodImpl(Stage)]
    private static void CopyMeans(TMemory work, in SimulationPlan plan, TTape tape, int from)
    {
        var summaries = new Kernel<T, TMemory>.Summaries(work, plan.Fit);
        for (int index = from; index <= plan.Fit.Covariates; index++)
        {
            TableEntry variable = ProgramTables<TTape>.Variable(plan.Shape, tape, index);
            for (int i = 0; i < plan.Fit.Blocks; i++)
            {
                T value = work[plan.ValueOf(variable.Operand, i)];
                Kernel<T, TMemory>.ClusterSummaries.SetMean(work, plan.Fit, summaries[i], variable.Place, value, 0);
            }
        }
    }

    /// <summary>Individuals are exchangeable, so the first N of the population serve as the random sample.</summary>
    [MethodImpl(Stage)]
    private static void Summarize(TMemory work, in SimulationPlan plan, in Tile tile)
    {
        var summaries = new Kernel<T, TMemory>.Summaries(work, plan.Fit);
        for (int i = 0; i < tile.Blocks; i++)
        {
            var columns = new Kernel<T, TMemory>.Matrix(
                work.At(plan.IndividualRegisters + i * tile.Stride),
                plan.TileLength);
            Kernel<T, TMemory>.ClusterSummaries.Summarize(
                work,
                plan.Fit,
                summaries[tile.First + i],
                columns,
                tile.LargestSize);
        }
    }
}
