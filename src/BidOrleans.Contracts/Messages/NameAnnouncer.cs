using BidOrleans.Learning;

namespace BidOrleans.Messages;

/// <summary>
/// Says when a bid should carry its features' names: the first time that a campaign is sent that set of them, and then
/// every so often. It keeps a fixed table, and a collision or a race only sends the names once more.
/// </summary>
internal sealed class NameAnnouncer(TimeProvider time)
{
    private const int Slots = 1 << 14;
    private const int PeriodSeconds = 16;

    private readonly uint[] announced = new uint[Slots];

    public bool IsDue(string campaign, ReadOnlySpan<Feature> features)
    {
        var key = Feature.Hash(campaign);
        foreach (var feature in features)
            key += feature.Field;
        var period = time.GetTimestamp() / (PeriodSeconds * time.TimestampFrequency);
        var mark = key + (uint)period;
        ref var slot = ref announced[key & (Slots - 1)];
        if (slot == mark)
            return false;
        slot = mark;
        return true;
    }
}
