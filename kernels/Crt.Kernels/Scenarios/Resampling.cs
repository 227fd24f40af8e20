namespace Crt.Kernels;

/// <summary>Draws one trial's cluster summaries per lane from a pilot's <see cref="Pool"/>.</summary>
internal static class Resampling<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    private const int ResidualStream = Generator.FirstScenarioStream, DropoutStream = ResidualStream + 1;
    private const int CaseStream = DropoutStream + 1, OtherStream = CaseStream + 1, EventStream = OtherStream + 1;
    private const int NoiseStream = EventStream + 1;

    /// <summary>Writes the origin and the summaries, with the generator seeded, and returns each lane's status.</summary>
    [MethodImpl(Stage)]
    public static T Run(TMemory work, in SimulationPlan plan, TTape tape)
    {
        var pool = new Pool(plan.Shape);
        TMemory generator = work.At(plan.Generator), records = work.At(plan.BlockRegister(Instruction.SizeRegister));
        ChooseClusters(work, plan, tape, pool, records);
        T status = Kernel<T, TMemory>.Assignment.WithinStrata(work, plan);
        int covariates = plan.Fit.Covariates;
        for (int i = 0; i < plan.Fit.Clusters; i++)
        {
            var summary = new Kernel<T, TMemory>.Summaries(work, plan.Fit)[i];
            Uniforms(generator, i, ResidualStream, out T rounding, out T choice);
            T size = T.Floor(Read(tape, records[i] + Pool.Size) + rounding);
            if (tape.Constant(Pool.Retention) < 1)
            {
                size = Samplers<T, TMemory>.Binomial(generator, 0, i, DropoutStream, size, tape.Constant(Pool.Retention));
            }

            summary.Size = size;
            TMemory products = summary.Within.Entries;
            for (int e = 0; e < Triangle.Length(covariates + 1); e++)
            {
                products[e] = Max(size - 1, 0) * Read(tape, records[i] + (pool.Covariances + e));
            }

            if (tape.Constant(Pool.IsBinary) == 1)
            {
                T events = Events(generator, i, tape, records[i], summary.Arm, size, choice, out T risk);
                Binary(generator, i, tape, pool, covariates, records[i], events, risk, summary);
            }
            else
            {
                T residual = Read(tape, T.Floor(choice * plan.Shape.PoolResiduals) + pool.Residuals);
                Continuous(tape, pool, covariates, records[i], residual, summary);
            }

            for (int v = 0; v <= covariates; v++)
            {
                summary.Means[v] = Select(size, summary.Means[v], 0);
            }
        }

        TMemory origin = Kernel<T, TMemory>.Summaries.Origin(work, plan.Fit);
        Kernel<T, TMemory>.Fill(origin, covariates, 0);
        origin[covariates] = tape.Constant(Pool.Low);
        return status;
    }

    /// <summary>
    /// Draws units with replacement until the trial is full. Each stratum drawn is a stratum of its own, and is entered
    /// at a random cluster, since the last may be cut short.
    /// </summary>
    [MethodImpl(Stage)]
    private static void ChooseClusters(TMemory work, in SimulationPlan plan, TTape tape, in Pool pool, TMemory records)
    {
        T start = 0, count = 0, left = 0, place = 0, stratum = -1;
        T stratified = plan.Shape.Scheme == Scheme.Stratified ? 1.0 : 0.0;
        for (int i = 0; i < plan.Fit.Clusters; i++)
        {
            Uniforms(work.At(plan.Generator), i, Generator.ResamplingStream, out T choice, out T entry);
            T fresh = Equal(left, 0), unit = T.Floor(choice * plan.Shape.PoolUnits) + pool.UnitStarts;
            start = Select(fresh, Read(tape, unit), start);
            count = Select(fresh, Read(tape, unit + 1) - start, count);
            place = Select(fresh, T.Floor(entry * count), T.IfEqual(place + 1, count, 0, place + 1));
            left = Select(fresh, count, left) - 1;
            stratum += fresh;
            records[i] = (start + place) * pool.RecordLength + pool.Records;

            var summary = new Kernel<T, TMemory>.Summaries(work, plan.Fit)[i];
            summary.Size = 1;
            summary.Arm = 0;
            summary.Stratum = stratified * stratum;
        }
    }

    /// <summary>A standardized deviation is scaled to the cluster's size n by sqrt(ICC + (1 - ICC) / n).</summary>
    [MethodImpl(Stage)]
    private static void Continuous(
        TTape tape, in Pool pool, int covariates, T record, T residual, Kernel<T, TMemory>.Summary summary)
    {
        T size = Max(summary.Size, 1), explained = 0;
        for (int v = 0; v <= covariates; v++)
        {
            T icc = tape.Constant(pool.Iccs + v), scale = T.Sqrt(icc + (1 - icc) / size);
            T deviation = scale * Read(tape, record + (pool.Deviations + v));
            T mean = Read(tape, record + (Pool.Centers + v)) + deviation;
            if (v < covariates)
            {
                explained += tape.Constant(pool.Slopes + v) * deviation;
            }
            else
            {
                T own = T.Sqrt(Read(tape, record + Pool.Dispersion)) * residual;
                mean += explained + scale * own + summary.Arm * tape.Constant(Pool.Effect);
            }

            summary.Means[v] = mean;
        }
    }

    /// <summary>
    /// Beta-binomial around the record's risk. A dispersion below 1 leaves only that share of the individuals to
    /// chance.
    /// </summary>
    [MethodImpl(Stage)]
    private static T Events(TMemory generator, int cluster, TTape tape, T record, T arm, T size, T rounding, out T risk)
    {
        T mean = Read(tape, record + arm + Pool.Risk), concentration = Read(tape, arm + Pool.Concentration);
        T cases = Samplers<T, TMemory>.Gamma(generator, 0, cluster, CaseStream, mean * concentration);
        T total = cases + Samplers<T, TMemory>.Gamma(generator, 0, cluster, OtherStream, (1 - mean) * concentration);
        risk = Select(total, cases / total, mean);
        T random = T.Floor(size * Read(tape, record + Pool.Dispersion) + 0.5);
        return Samplers<T, TMemory>.Binomial(generator, 0, cluster, EventStream, random, risk)
            + T.Floor((size - random) * risk + rounding);
    }

    /// <summary>Within a cluster, a covariate is a reading of the outcome's departure from its risk, plus noise.</summary>
    [MethodImpl(Stage)]
    private static void Binary(
        TMemory generator,
        int cluster,
        TTape tape,
        in Pool pool,
        int covariates,
        T record,
        T events,
        T risk,
        Kernel<T, TMemory>.Summary summary)
    {
        T size = Max(summary.Size, 1), share = events / size, squares = events * (1 - share);
        T inverseScale = 1 / Read(tape, summary.Arm + Pool.ArmScale);
        TMemory means = summary.Means;
        var products = summary.Within;
        for (int v = 0; v < covariates; v++)
        {
            T reading = inverseScale * tape.Constant(pool.Readings + v);
            T lasting = T.Sqrt(tape.Constant(pool.Iccs + v)) * Read(tape, record + (pool.Deviations + v));
            means[v] = Read(tape, record + (Pool.Centers + v)) + lasting + reading * (share - risk);
            products[covariates, v] = reading * squares;
            for (int u = 0; u <= v; u++)
            {
                products[v, u] += reading * products[covariates, u];
            }
        }

        for (int factor = 0; factor < covariates; factor++)
        {
            Philox<T, TMemory>.Draw(generator, factor, cluster, NoiseStream, out T word, out _);
            T noise = Distributions<T, TMemory>.Normal(word) / T.Sqrt(size);
            for (int v = 0; v < covariates; v++)
            {
                means[v] += noise * tape.Constant(pool.NoiseRoot + factor * covariates + v);
            }
        }

        means[covariates] = share;
        products[covariates, covariates] = squares;
    }

    [MethodImpl(Stage)]
    private static void Uniforms(TMemory generator, int cluster, int stream, out T first, out T second) =>
        Samplers<T, TMemory>.Uniforms(generator, 0, cluster, stream, out first, out second);

    /// <summary>The constant at each lane's own index.</summary>
    [MethodImpl(Inline)]
    private static T Read(TTape tape, T index)
    {
        T value = 0;
        for (int lane = 0; lane < T.Width; lane++)
        {
            value = T.IfEqual(T.Indices, lane, tape.Constant((int)T.Element(index, lane)), value);
        }

        return value;
    }
}
