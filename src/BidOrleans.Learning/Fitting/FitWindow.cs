namespace BidOrleans.Learning;

/// <summary>Collects the observations for a fit, and drops the oldest once they hold too many features.</summary>
internal sealed class FitWindow(int capacity = 64)
{
    /// <summary>128 MiB of features.</summary>
    public const int MaxFeatures = 8 << 20;

    private Observation[] observations = new Observation[capacity];
    private long[] ordinals = new long[capacity];
    private int start;
    private int end;
    private long features;

    /// <summary>Adds the outcome that arrived as number <paramref name="ordinal"/>, counting from 0.</summary>
    public void Add(long ordinal, in Observation observation)
    {
        if (end == observations.Length)
            MakeRoom();
        observations[end] = observation;
        ordinals[end] = ordinal;
        end++;
        features += observation.Auction.Features.Length;
        while (features > MaxFeatures)
            DropOldest();
    }

    public void DropBefore(long ordinal)
    {
        while (start < end && ordinals[start] < ordinal)
            DropOldest();
    }

    public FitInput ToInput(long fitted, Snapshot serving, Checkpoint? checkpoint)
    {
        var found = Array.BinarySearch(ordinals, start, end - start, fitted);
        return new(observations.AsMemory(start..end), end - (found < 0 ? ~found : found), serving, checkpoint);
    }

    /// <summary>Moves what is left to the front, and grows only if that frees less than half.</summary>
    private void MakeRoom()
    {
        var count = end - start;
        observations.AsSpan(start..end).CopyTo(observations);
        ordinals.AsSpan(start..end).CopyTo(ordinals);
        observations.AsSpan(count).Clear();
        start = 0;
        end = count;
        if (2 * count < observations.Length)
            return;
        Array.Resize(ref observations, Math.Max(64, 2 * count));
        Array.Resize(ref ordinals, observations.Length);
    }

    private void DropOldest()
    {
        features -= observations[start].Auction.Features.Length;
        observations[start++] = default;
    }
}
