namespace Crt.Kernels;

/// <summary>Sends a list of models to the entry point that can fit them all.</summary>
internal static class GeneralizedDispatch
{
    public static void FitAny(this Backend backend, TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        if (settings.Models.IsGeneralized)
        {
            ((CpuBackend)backend).FitGeneralized(source, settings, handle, cancellation);
        }
        else
        {
            backend.Fit(source, settings, handle, cancellation);
        }
    }
}
