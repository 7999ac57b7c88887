using BidOrleans.Learning.Pacing;

namespace BidOrleans.Journal;

/// <summary>A pacer as a campaign's state keeps it.</summary>
internal static class PacerCodec
{
    public static Pacer ToPacer(this PacingState stored)
    {
        var pacer = Codec.Decode<Pacer>(stored.Pacer, "The pacer");
        pacer.Terms = new(stored.Budget, stored.TargetReturn, stored.HoldoutShare);
        return pacer;
    }
}
