import type { VNode } from 'preact';
import { counted, formatValue } from '../format/values.js';
import { Icon } from './icon.js';

const STARS = [1, 2, 3, 4, 5];

export function Stars({ rating }: { rating?: number }): VNode | null {
  if (!rating) return null;
  return (
    <span class="stars" role="img" aria-label={formatValue('rating', rating)}>
      {rating < 0 && <Icon name="minus" />}
      {STARS.filter((star) => star <= Math.round(rating)).map(() => (
        <Icon name="star" />
      ))}
    </span>
  );
}

interface Props {
  rating?: number;
  /** Gets 0 when the current rating is clicked, which removes it. */
  onRate: (rating: number) => void;
}

export function StarButtons({ rating = 0, onRate }: Props): VNode {
  return (
    <span class="star-buttons" role="group" aria-label="Rating">
      {STARS.map((star) => (
        <button
          type="button"
          class={star <= rating ? 'lit' : ''}
          aria-label={counted(star, 'star')}
          aria-pressed={star === rating}
          onClick={() => onRate(star === rating ? 0 : star)}
        >
          <Icon name="star" />
        </button>
      ))}
    </span>
  );
}
