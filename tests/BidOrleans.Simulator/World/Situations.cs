namespace BidOrleans.Simulator.World;

/// <summary>Ways to lose money that the product does not yet guard against. Each joins <see cref="Troubles"/> once it does.</summary>
internal static class Situations
{
    public static SortedDictionary<string, Situation> All { get; } =
        new(StringComparer.Ordinal)
        {
            ["own-win-url"] = Spell(Spoil.OwnWinUrl, share: 0.5, (stream, settings) =>
                stream.Style == Style.WinNotices && settings.Budget is not null
            ),
            ["clearing-price-of-zero"] = Spell(Spoil.ClearingPriceOfZero, share: 0.5, (stream, settings) =>
                stream.Style == Style.Specification && settings.Budget is not null
            ),
        };

    private static Situation Spell(Spoil spoil, double share, Func<StreamPlan, CampaignSettings, bool> suits) =>
        new(suits, (run, _) => run.SpoilAsync(spoil, share * run.Scenario.Seconds));
}

/// <summary>A trouble that needs a certain kind of campaign.</summary>
internal sealed record Situation(Func<StreamPlan, CampaignSettings, bool> Suits, Func<Simulation, string, Task> Play)
{
    /// <summary>The scenario with this as its only trouble, or null if it has no such campaign.</summary>
    public Scenario? PutInto(Scenario scenario, string name)
    {
        var stream = Array.Find(scenario.Streams, stream => Suits(stream, stream.Campaigns[0].Settings));
        if (stream is null)
            return null;
        return scenario with
        {
            Troubles = [new(0.1 * scenario.Seconds, name, run => Play(run, stream.Campaigns[0].Id))],
        };
    }
}
