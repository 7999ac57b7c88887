using System.Numerics;

namespace BidOrleans.Learning.Numerics;

/// <summary>An immutable map from distinct keys to their positions, by open addressing: one multiply and a probe or two per bid feature.</summary>
internal sealed class KeyIndex
{
    private readonly int[] slots;
    private readonly int shift;

    public KeyIndex(ulong[] keys)
    {
        Keys = keys;
        slots = new int[BitOperations.RoundUpToPowerOf2((uint)Math.Max(2, keys.Length * 3))];
        shift = 64 - BitOperations.Log2((uint)slots.Length);
        Array.Fill(slots, -1);
        for (var i = 0; i < keys.Length; i++)
        {
            var slot = Home(keys[i]);
            while (slots[slot] >= 0)
                slot = (slot + 1) & (slots.Length - 1);
            slots[slot] = i;
        }
    }

    public ulong[] Keys { get; }

    /// <summary>The key's position, or -1.</summary>
    public int Find(ulong key)
    {
        for (var slot = Home(key); ; slot = (slot + 1) & (slots.Length - 1))
        {
            var position = slots[slot];
            if (position < 0 || Keys[position] == key)
                return position;
        }
    }

    private int Home(ulong key) => (int)(((key ^ (key >> 32)) * 0x9E3779B97F4A7C15) >> shift);
}
