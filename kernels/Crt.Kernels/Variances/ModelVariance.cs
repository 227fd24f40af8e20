namespace Crt.Kernels;

/// <summary>The working model's own variance of the effect.</summary>
internal static class ModelVariance<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>sigma² (M_QQ^-1)_AA.</summary>
    [MethodImpl(Stage)]
    public static T Compute(TMemory work, in FitPlan plan, in Fit<T> fit)
    {
        TMemory direction = work.At(plan.Scratch);
        TreatmentDirection(work, plan, fit.Columns, direction);
        T sum = 0;
        for (int j = 1; j < fit.Columns; j++)
        {
            sum += direction[j] * direction[j] * work[plan.InversePivots + j];
        }

        return sum * fit.Rss / fit.Divisor;
    }

    /// <summary>L^-1 e_A, with e_A the unit vector of the treatment's column.</summary>
    [MethodImpl(Inline)]
    public static void TreatmentDirection(TMemory work, in FitPlan plan, int columns, TMemory direction)
    {
        for (int j = 0; j < columns; j++)
        {
            direction[j] = j == 1 ? 1.0 : 0.0;
        }

        Cholesky<T, TMemory>.SolveLower(work.At(plan.Factor), columns, direction);
    }
}
