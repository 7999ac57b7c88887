using BidOrleans.Messages;

namespace BidOrleans.Tests.Releases;

public sealed class KnownSettingsTests
{
    private static readonly CampaignSettings Current = new()
    {
        Cpm = true,
        Budget = new() { Total = 5, Objective = "value" },
    };

    [Fact]
    public void A_client_that_knows_part_of_a_group_changes_that_part_alone()
    {
        var known = new KnownSettings("""{"budget":{"total":9}}""");

        Assert.Equal(Current with { Budget = Current.Budget! with { Total = 9 } }, known.Over(Current));
        Assert.True(new KnownSettings("""{"budget":{"total":5}}""").AreAsIn(Current));
        Assert.False(known.AreAsIn(Current));
    }

    [Fact]
    public void A_client_that_knows_a_setting_can_put_it_back_to_its_default() =>
        Assert.Equal(new(), KnownSettings.Of(new()).Over(Current));

    [Fact]
    public void A_setting_from_a_newer_client_is_refused_by_name_and_not_dropped()
    {
        var refusal = Assert.Throws<BidOrleansException>(() =>
            new KnownSettings("""{"budget":{"weekly":9}}""").Over(Current)
        );

        Assert.Equal((Refusal.Conflict, "budget.weekly"), (refusal.Refusal, refusal.Field));
    }
}
