namespace BidOrleans;

/// <summary>
/// Says when a bid should carry its features' names: the first time that a campaign is sent that set of them, and then
/// every so often. It keeps a fixed table, and a collision or a race only sends the names once more.
/// </summary>
internal static class NameAnnouncer
{
    private const int Slots = 1 << 14;
    private const int PeriodMilliseconds = 16_000;

    private static readonly int[] Announced = new int[Slots];

    public static bool IsDue(string campaign, FeatureSet features)
    {
        if (features.Names.Count == 0)
            return false;
        var fields = 0u;
        foreach (var feature in features.Span)
            fields += feature.Field;
        var key = HashCode.Combine(campaign, fields);
        var stamp = HashCode.Combine(key, Environment.TickCount64 / PeriodMilliseconds);
        ref var slot = ref Announced[key & (Slots - 1)];
        if (slot == stamp)
            return false;
        slot = stamp;
        return true;
    }
}
